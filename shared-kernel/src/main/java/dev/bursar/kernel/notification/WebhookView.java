package dev.bursar.kernel.notification;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.message.View;
import java.time.Instant;

/** @param origin its URL up to the path. The rest is in the vault, because for many receivers the path is the password */
public record WebhookView(
        WebhookId id,
        String origin,
        @JsonUnwrapped WebhookSettings settings,
        Instant createdAt,
        Instant updatedAt,
        long version)
        implements View {}
