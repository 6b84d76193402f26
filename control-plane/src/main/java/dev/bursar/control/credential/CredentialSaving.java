package dev.bursar.control.credential;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.credential.CredentialBodies.Change;
import dev.bursar.control.credential.CredentialBodies.Save;
import dev.bursar.control.credential.CredentialBodies.Saved;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.CredentialCommand.CreateCredential;
import dev.bursar.kernel.credential.CredentialCommand.NewKey;
import dev.bursar.kernel.credential.CredentialCommand.UpdateCredential;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialQuery.GetCredentialByName;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.credential.WebUrls;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.Secret;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores a provider key, after asking the provider about it. */
@Component
public class CredentialSaving {
    private final Commands commands;
    private final Queries queries;
    private final Providers providers;

    private record Checked(@Nullable NewKey key, @Nullable String warning) {}

    public CredentialSaving(Commands commands, Queries queries, Providers providers) {
        this.commands = commands;
        this.queries = queries;
        this.providers = providers;
    }

    /** Creates a credential, or rotates the one that has this provider, purpose and name. */
    Saved save(TenantKey caller, Save body) {
        String provider = providers.canonicalName(body.provider());
        Purpose purpose = requireNonNullElse(body.purpose(), Purpose.BOTH);
        String name = requireNonNullElse(body.name(), provider);
        Change change = body.change().apiKey() != null
                ? body.change()
                : body.change()
                        .withKey(providers
                                .placeholderKey(provider)
                                .orElseThrow(() -> Refusal.invalid("api_key", "is required")));
        return IfMatch.retryingConflicts(() -> {
            Optional<CredentialView> existing =
                    queries.find(new GetCredentialByName(caller.tenantId(), provider, purpose, name));
            if (existing.isPresent()) {
                caller.holder().require(Scope.CREDENTIALS_UPDATE);
                return change(caller, existing.get(), change);
            }
            CredentialId id = CredentialId.random();
            CredentialSettings settings = change.applyTo(CredentialSettings.DEFAULTS);
            Checked checked = check(provider, settings, change);
            commands.send(new CreateCredential(
                    caller.stamp(), id, provider, purpose, name, settings, requireNonNull(checked.key())));
            return saved(caller, id, checked);
        });
    }

    Saved change(TenantKey caller, CredentialView current, Change change) {
        CredentialSettings settings = change.applyTo(current.settings());
        Checked checked = check(current.provider(), settings, change);
        commands.send(new UpdateCredential(caller.stamp(), current.id(), current.version(), settings, checked.key()));
        return saved(caller, current.id(), checked);
    }

    private Checked check(String provider, CredentialSettings settings, Change change) {
        List<FieldError> faults = providers.faultsOf(provider, settings, change.apiKey());
        if (!faults.isEmpty()) {
            throw Refusal.invalid(ErrorCode.VALIDATION_FAILED, faults);
        }
        Secret key = change.apiKey();
        if (key == null || Boolean.FALSE.equals(change.validate())) {
            return new Checked(key == null ? null : new NewKey(key, false), null);
        }
        KeyCheck verdict = providers.check(provider, settings, key);
        if (verdict.errorKind() == KeyCheck.ErrorKind.UNAUTHORIZED) {
            throw Refusal.invalid("api_key", "was refused by the provider; to store it anyway, send validate: false");
        }
        if (verdict.errorKind() == KeyCheck.ErrorKind.ADDRESS_NOT_ALLOWED) {
            throw Refusal.invalid("base_url", WebUrls.PRIVATE);
        }
        // An outage at the provider says nothing about the key.
        return new Checked(
                new NewKey(key, verdict.valid()),
                verdict.valid() ? null : "The key is stored, but is not confirmed. " + verdict.errorDetail());
    }

    private Saved saved(TenantKey caller, CredentialId id, Checked checked) {
        return new Saved(queries.ask(new GetCredential(caller.tenantId(), id)), checked.warning());
    }
}
