package dev.bursar.edge.routing;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.PriceList;
import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.provider.Site;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.limit.CallFacts;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.reference.ExternalKey;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where to send a call, and what it costs there.
 *
 * @param account null for the demo provider
 * @param maxOutputTokens the tenant's ceiling for this model
 * @param aliases the tenant's and the operator's names under which limits know it
 * @param table the table that it came from; null for the demo provider
 */
public record Route(
        Provider provider,
        @Nullable Account account,
        String upstreamModel,
        @Nullable ModelView model,
        @Nullable Integer maxOutputTokens,
        @Nullable Pricing pricing,
        Quirks quirks,
        List<String> aliases,
        @Nullable RouteTable table) {
    public static final Route DEMO =
            new Route(Provider.DEMO, null, ModelNames.DEMO, null, null, Pricing.FREE, Quirks.NONE, List.of(), null);
    /** The limit that is sent when one is needed and nobody knows the model's own. Nearly every model accepts it. */
    public static final int DEFAULT_OUTPUT_LIMIT = 4_096;
    /** As long as the SDKs wait, because a reasoning model can be silent for minutes. */
    private static final int DEFAULT_TIMEOUT_MS = 600_000;

    /**
     * A credential, ready for use.
     *
     * @param external set if its key is in a secret manager and not in the vault
     */
    public record Account(
            CredentialView credential,
            SecretRef key,
            Site site,
            @Nullable ExternalKey external,
            @Nullable Instant expiresAt) {
        public boolean isInvalid() {
            return credential.status() == CredentialView.Status.INVALID;
        }
    }

    public boolean isDemo() {
        return account == null;
    }

    /** Whether the operator's key pays for it. */
    public boolean isPlatform() {
        return account != null && account.key().tenantId().equals(TenantId.PLATFORM);
    }

    /** Every spelling that leads here, so that a client cannot leave a limit by choosing another. The first is the fullest. */
    public List<String> names() {
        return CallFacts.spellingsOf(upstreamModel, provider.names(), credential(), aliases);
    }

    public @Nullable CredentialView credential() {
        return account == null ? null : account.credential();
    }

    Route knownAs(String name) {
        return new Route(
                provider,
                account,
                upstreamModel,
                model,
                maxOutputTokens,
                pricing,
                quirks,
                Stream.concat(aliases.stream(), Stream.of(name)).toList(),
                table);
    }

    public Route with(Account current) {
        return new Route(provider, current, upstreamModel, model, maxOutputTokens, pricing, quirks, aliases, table);
    }

    /** Another model of the same credential, which the provider may run for this call. */
    public Route sibling(String otherModel) {
        return account == null || table == null ? this : table.routeTo(account, otherModel);
    }

    /** Whether the tenant has described this model, and has disabled every description. */
    public boolean isDisabled() {
        return account != null && table != null && RouteTable.areDisabled(table.describing(account, upstreamModel));
    }

    /** In tokens, if the catalogue has it. */
    public Optional<Integer> contextWindow() {
        return Optional.ofNullable(table)
                .flatMap(known -> known.factsOf(provider, upstreamModel).listing())
                .map(PriceList.Listing::contextWindow);
    }

    public Protocol protocol() {
        return switch (provider.api()) {
            case OPENAI, AZURE -> Protocol.CHAT;
            case ANTHROPIC -> Protocol.ANTHROPIC;
            case GEMINI -> Protocol.GEMINI;
            case VERTEX -> upstreamModel.startsWith("claude") ? Protocol.ANTHROPIC : Protocol.GEMINI;
            case BEDROCK -> Protocol.CONVERSE;
        };
    }

    public boolean has(Trait trait) {
        return provider.has(trait) || quirks.has(trait);
    }

    /** For calls that providers do not charge for. */
    public Route free() {
        return new Route(provider, account, upstreamModel, model, null, Pricing.FREE, quirks, aliases, table);
    }

    /** A price for tokens is no price for images, nor the other way round. */
    public Route pricedFor(TokenUsage shape) {
        return pricing == null || pricing.rates().cover(shape)
                ? this
                : new Route(provider, account, upstreamModel, model, maxOutputTokens, null, quirks, aliases, table);
    }

    public Duration timeout() {
        Integer own = account == null ? null : account.credential().settings().timeoutMs();
        return Duration.ofMillis(requireNonNullElse(own, requireNonNullElse(provider.timeoutMs(), DEFAULT_TIMEOUT_MS)));
    }

    public Destination destination() {
        ModelId modelId = model == null ? null : model.id();
        return account == null
                ? new Destination(provider.name(), upstreamModel, modelId, null, null, false)
                : new Destination(
                        provider.name(),
                        upstreamModel,
                        modelId,
                        account.credential().id(),
                        account.key().version(),
                        isPlatform());
    }
}
