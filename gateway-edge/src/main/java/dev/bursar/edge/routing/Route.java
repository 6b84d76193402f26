package dev.bursar.edge.routing;

import dev.bursar.edge.provider.Provider;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.secret.SecretRef;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Where to send a call, and what it costs there.
 *
 * @param account null for the demo provider
 */
public record Route(
        Provider provider,
        @Nullable Account account,
        String upstreamModel,
        @Nullable ModelId modelId,
        @Nullable Integer maxOutputTokens,
        @Nullable Pricing pricing) {
    public static final Route DEMO = new Route(Provider.DEMO, null, ModelNames.DEMO, null, null, Pricing.FREE);
    /** As long as OpenAI's SDKs wait, because a reasoning model can be silent for minutes. */
    private static final Duration DEFAULT_TIMEOUT = Duration.ofMinutes(10);

    /** A credential, ready for use. */
    public record Account(CredentialView credential, SecretRef key, Provider provider, String baseUrl) {}

    public String baseUrl() {
        return account == null ? "" : account.baseUrl();
    }

    public Duration timeout() {
        Integer millis =
                account == null ? null : account.credential().settings().timeoutMs();
        return millis == null ? DEFAULT_TIMEOUT : Duration.ofMillis(millis);
    }

    public Destination destination() {
        return account == null
                ? new Destination(provider.name(), upstreamModel, modelId, null, null)
                : new Destination(
                        provider.name(),
                        upstreamModel,
                        modelId,
                        account.credential().id(),
                        account.key().version());
    }
}
