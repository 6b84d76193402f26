package dev.bursar.control.credential;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.input.RevocablePaging;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialQuery.GetCredentialAsOf;
import dev.bursar.kernel.credential.CredentialQuery.GetCredentialHistory;
import dev.bursar.kernel.credential.CredentialQuery.ListCredentials;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.HistoryEntry;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.SecretReader;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/credentials")
public class CredentialController {
    private final Commands commands;
    private final Queries queries;
    private final CredentialSaving saving;
    private final Providers providers;
    private final SecretReader vault;

    record AsOf(@Nullable Instant asOf) implements QueryParameters {}

    public CredentialController(
            Commands commands, Queries queries, CredentialSaving saving, Providers providers, SecretReader vault) {
        this.commands = commands;
        this.queries = queries;
        this.saving = saving;
        this.providers = providers;
        this.vault = vault;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Scope.CREDENTIALS_CREATE)
    CredentialBodies.Saved save(TenantKey caller, CredentialBodies.Save body) {
        return saving.save(caller, body);
    }

    @GetMapping
    @Requires(Scope.CREDENTIALS_LIST)
    Page<CredentialView> list(TenantKey caller, RevocablePaging query) {
        return queries.ask(new ListCredentials(caller.tenantId(), query.withRevoked(), query.page()));
    }

    @GetMapping("/{id}")
    @Requires(Scope.CREDENTIALS_READ)
    CredentialView get(TenantKey caller, @PathVariable CredentialId id, AsOf query) {
        Instant asOf = query.asOf();
        return asOf == null ? read(caller, id) : queries.ask(new GetCredentialAsOf(caller.tenantId(), id, asOf));
    }

    @GetMapping("/{id}/history")
    @Requires(Scope.AUDIT_LOGS_LIST)
    Page<HistoryEntry> history(TenantKey caller, @PathVariable CredentialId id, Paging query) {
        return queries.ask(new GetCredentialHistory(caller.tenantId(), id, query.page()));
    }

    @PatchMapping("/{id}")
    @Requires(Scope.CREDENTIALS_UPDATE)
    CredentialBodies.Saved change(
            TenantKey caller, @PathVariable CredentialId id, IfMatch ifMatch, CredentialBodies.Change body) {
        return ifMatch.editFor(() -> read(caller, id), current -> saving.change(caller, current, body));
    }

    @PostMapping("/{id}/validate")
    @Requires(Scope.CREDENTIALS_UPDATE)
    KeyCheck validate(TenantKey caller, @PathVariable CredentialId id) {
        CredentialView credential = read(caller, id);
        if (credential.status() == CredentialView.Status.REVOKED) {
            throw new Refusal(ErrorCode.REVOKED, "The credential was revoked, and its key destroyed.");
        }
        return providers.check(
                credential.provider(), credential.settings(), vault.open(credential.secretRef(caller.tenantId())));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.CREDENTIALS_DELETE)
    void revoke(TenantKey caller, @PathVariable CredentialId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> read(caller, id),
                current -> commands.send(new RevokeCredential(caller.stamp(), id, current.version())));
    }

    private CredentialView read(TenantKey caller, CredentialId id) {
        return queries.ask(new GetCredential(caller.tenantId(), id));
    }
}
