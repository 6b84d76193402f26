package dev.bursar.control.credential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.credential.CredentialBodies.Change;
import dev.bursar.control.credential.CredentialBodies.Save;
import dev.bursar.control.input.InputChecks;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.CredentialCommand.CreateCredential;
import dev.bursar.kernel.credential.CredentialCommand.MappedKey;
import dev.bursar.kernel.credential.CredentialCommand.NewKey;
import dev.bursar.kernel.credential.CredentialCommand.OwnKey;
import dev.bursar.kernel.credential.CredentialCommand.UpdateCredential;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.GetCredentialByName;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.PlatformQuery.GetTerms;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.secret.SealingKey;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.web.WebUrls;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores a provider key, after asking the provider about it. */
@Component
record CredentialSaving(
        Commands commands,
        Queries queries,
        Providers providers,
        Owners owners,
        SealingKey sealing,
        KeyMappings mappings,
        CredentialValidation validation,
        SecretReader vault) {
    /** @param warning why the key was stored without the provider having confirmed it */
    record Saved(CredentialId id, @Nullable String warning) {}

    private record Checked(@Nullable NewKey key, @Nullable String warning) {}

    /** Creates a credential, or rotates the owner's one that has this provider, purpose and name. */
    Saved save(TenantKey caller, Save body, boolean onlyNew) {
        String provider = providers.canonicalName(body.provider());
        Purpose purpose = requireNonNullElse(body.purpose(), Purpose.BOTH);
        String name = requireNonNullElse(body.name(), provider);
        Owner owner = owners.of(caller, body.owner());
        Change change = body.change();
        Secret key = change.apiKey() != null || isMapped(change)
                ? change.apiKey()
                : providers.placeholderKey(provider).orElseThrow(() -> Refusal.invalid("api_key", "is required"));
        return IfMatch.retryingConflicts(() -> {
            Optional<CredentialView> existing =
                    queries.find(new GetCredentialByName(caller.tenantId(), owner, provider, purpose, name));
            if (existing.isPresent() && onlyNew) {
                throw InputChecks.taken("name");
            }
            if (existing.isPresent()) {
                caller.access().require(Scope.CREDENTIALS_UPDATE);
                return update(caller, existing.get(), change, key);
            }
            CredentialId id = CredentialId.random();
            CredentialSettings settings = change.applyTo(CredentialSettings.DEFAULTS);
            Checked checked = check(caller, owner, provider, settings, change, key);
            commands.send(new CreateCredential(
                    caller.stamp(), id, owner, provider, purpose, name, settings, requireNonNull(checked.key())));
            return new Saved(id, checked.warning());
        });
    }

    Saved change(TenantKey caller, CredentialView current, Change change) {
        if (change.secretMappings() != null
                && !isMapped(change)
                && change.apiKey() == null
                && current.key().secretMappings() != null) {
            throw Refusal.invalid("api_key", "is required when secret_mappings is emptied");
        }
        return update(
                caller,
                current,
                change,
                change.apiKey() == null ? placeholderToMove(caller, current, change) : change.apiKey());
    }

    /** A credential that was saved without a key has none to give again when it moves. */
    private @Nullable Secret placeholderToMove(TenantKey caller, CredentialView current, Change change) {
        return isMapped(change) || change.applyTo(current.settings()).hasSameDestinationAs(current.settings())
                ? null
                : providers
                        .placeholderKey(current.provider())
                        .filter(placeholder -> hasAlready(caller, current, change, placeholder))
                        .orElse(null);
    }

    private Saved update(TenantKey caller, CredentialView current, Change change, @Nullable Secret key) {
        CredentialSettings settings = change.applyTo(current.settings());
        boolean keepsKey = Boolean.TRUE.equals(change.onlyIfChanged())
                && settings.hasSameDestinationAs(current.settings())
                && hasAlready(caller, current, change, key);
        if (keepsKey) {
            requireNoFaults(current.provider(), settings, null);
        }
        Checked checked = keepsKey
                ? new Checked(null, null)
                : check(caller, current.owner(), current.provider(), settings, change, key);
        commands.send(new UpdateCredential(caller.stamp(), current.id(), current.version(), settings, checked.key()));
        return new Saved(current.id(), checked.warning());
    }

    private boolean hasAlready(TenantKey caller, CredentialView current, Change change, @Nullable Secret key) {
        List<SecretMapping> mapped = current.key().secretMappings();
        if (isMapped(change)) {
            return key == null
                    && mappings.checked(
                                    caller,
                                    current.owner(),
                                    current.provider(),
                                    requireNonNull(change.secretMappings()))
                            .equals(mapped);
        }
        try {
            return key != null
                    && mapped == null
                    && MessageDigest.isEqual(
                            vault.open(current.secretRef(caller.tenantId()))
                                    .reveal()
                                    .getBytes(UTF_8),
                            sealing.unsealed(key).reveal().getBytes(UTF_8));
        } catch (Refusal refusal) {
            if (refusal.code() != ErrorCode.SECRET_UNREADABLE) {
                throw refusal;
            }
            return false;
        }
    }

    private Checked check(
            TenantKey caller,
            Owner owner,
            String provider,
            CredentialSettings settings,
            Change change,
            @Nullable Secret given) {
        Secret key = given == null ? null : sealing.unsealed(given);
        requireNoFaults(provider, settings, key);
        queries.ask(new GetTerms(caller.tenantId())).requireProvider(provider);
        boolean ask = !Boolean.FALSE.equals(change.validate());
        if (ask && (key != null || isMapped(change))) {
            validation.admitSaving(caller.tenantId());
        }
        if (!isMapped(change)) {
            return key == null
                    ? new Checked(null, null)
                    : confirmed(ask ? providers.check(provider, settings, key) : null, valid -> new OwnKey(key, valid));
        }
        if (key != null) {
            throw Refusal.invalid("api_key", "cannot be combined with secret_mappings");
        }
        List<SecretMapping> mapped = mappings.checked(caller, owner, provider, requireNonNull(change.secretMappings()));
        return confirmed(
                ask ? checkMapped(caller, provider, settings, mapped) : null, valid -> new MappedKey(mapped, valid));
    }

    private KeyCheck checkMapped(
            TenantKey caller, String provider, CredentialSettings settings, List<SecretMapping> mapped) {
        return CredentialValidation.orUnavailable(() -> {
            Secret key = mappings.fetch(caller.tenantId(), mapped);
            requireNoFaults(provider, settings, key);
            return providers.check(provider, settings, key);
        });
    }

    private void requireNoFaults(String provider, CredentialSettings settings, @Nullable Secret key) {
        List<FieldError> faults = providers.faultsOf(provider, settings, key);
        if (!faults.isEmpty()) {
            throw Refusal.invalid(ErrorCode.VALIDATION_FAILED, faults);
        }
    }

    /** @param verdict null if the provider was not asked */
    private static Checked confirmed(@Nullable KeyCheck verdict, Function<Boolean, NewKey> key) {
        if (verdict == null || verdict.valid()) {
            return new Checked(key.apply(verdict != null), null);
        }
        if (verdict.errorKind() == KeyCheck.ErrorKind.UNAUTHORIZED) {
            throw Refusal.invalid("api_key", "was refused by the provider; to store it anyway, send validate: false");
        }
        if (verdict.errorKind() == KeyCheck.ErrorKind.ADDRESS_NOT_ALLOWED) {
            throw Refusal.invalid("base_url", WebUrls.PRIVATE);
        }
        // An outage at the provider says nothing about the key.
        return new Checked(
                key.apply(false), "The credential is saved, but its key is not confirmed. " + verdict.errorDetail());
    }

    private static boolean isMapped(Change change) {
        return change.secretMappings() != null && !change.secretMappings().isEmpty();
    }
}
