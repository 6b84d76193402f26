package dev.bursar.control.credential;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.credential.CredentialCommand.RecordValidation;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatform;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.springframework.stereotype.Component;

/** Asks a provider about a stored key, and puts the verdict in the credential's history. */
@Component
final class CredentialValidation {
    private final Commands commands;
    private final Queries queries;
    private final Providers providers;
    private final SecretReader vault;
    private final KeyMappings mappings;
    private final Throttle<TenantId> pace;
    private final Throttle<TenantId> saves;

    CredentialValidation(
            Commands commands,
            Queries queries,
            Providers providers,
            SecretReader vault,
            KeyMappings mappings,
            Clock clock) {
        this.commands = commands;
        this.queries = queries;
        this.providers = providers;
        this.vault = vault;
        this.mappings = mappings;
        this.pace = new Throttle<>(10, Duration.ofMinutes(1), clock);
        this.saves = new Throttle<>(120, Duration.ofMinutes(1), clock);
    }

    /** Otherwise saving would be a way to try keys at a provider without end. */
    void admitSaving(TenantId tenantId) {
        requireServing(tenantId);
        saves.require(tenantId, "A tenant can save 120 keys a minute with validation.");
    }

    KeyCheck validate(TenantKey caller, CredentialView credential) {
        if (credential.status() == CredentialView.Status.REVOKED) {
            throw new Refusal(ErrorCode.REVOKED, "The credential was revoked, and its key destroyed.");
        }
        requireServing(caller.tenantId());
        pace.require(caller.tenantId(), "A tenant can validate stored keys ten times a minute.");
        List<SecretMapping> mapped = credential.key().secretMappings();
        KeyCheck verdict = orUnavailable(() -> providers.check(
                credential.provider(),
                credential.settings(),
                mapped == null
                        ? vault.open(credential.secretRef(caller.tenantId()))
                        : mappings.fetch(caller.tenantId(), mapped)));
        // The vault's own alarm records that one.
        if (verdict.errorKind() == KeyCheck.ErrorKind.SECRET_UNREADABLE) {
            return verdict;
        }
        return IfMatch.retryingConflicts(() -> {
            commands.send(new RecordValidation(
                    caller.stamp(), credential.id(), credential.key().keyVersion(), verdict.errorKind()));
            return verdict;
        });
    }

    /** The operator may need to replace the platform's keys while all else is stopped. */
    private void requireServing(TenantId tenantId) {
        if (!tenantId.equals(TenantId.PLATFORM)) {
            queries.ask(new GetPlatform()).requireServing();
        }
    }

    /** A key that cannot be had is a verdict too. */
    static KeyCheck orUnavailable(Supplier<KeyCheck> check) {
        try {
            return check.get();
        } catch (Refusal refusal) {
            return switch (refusal.code()) {
                case SECRET_UNAVAILABLE -> KeyCheck.failed(KeyCheck.ErrorKind.SECRET_UNAVAILABLE, refusal.detail());
                case SECRET_UNREADABLE -> KeyCheck.failed(KeyCheck.ErrorKind.SECRET_UNREADABLE, refusal.detail());
                default -> throw refusal;
            };
        }
    }
}
