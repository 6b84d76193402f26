package dev.bursar.kernel.ledger;

import dev.bursar.kernel.apikey.ApiKeyId;
import org.jspecify.annotations.Nullable;

/**
 * What a client asked for.
 *
 * @param endpoint the kind of call, such as {@code chat.completions}
 * @param model the name that the client sent
 */
public record Call(@Nullable ApiKeyId apiKeyId, String endpoint, String model, boolean streamed) {}
