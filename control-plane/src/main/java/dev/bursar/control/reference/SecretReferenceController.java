package dev.bursar.control.reference;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Slugs;
import dev.bursar.control.reference.ReferenceBodies.Shown;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.Entitlement;
import dev.bursar.kernel.reference.AuthConfig;
import dev.bursar.kernel.reference.SecretReferenceCommand.CreateSecretReference;
import dev.bursar.kernel.reference.SecretReferenceCommand.DeleteSecretReference;
import dev.bursar.kernel.reference.SecretReferenceCommand.NewAuth;
import dev.bursar.kernel.reference.SecretReferenceCommand.UpdateSecretReference;
import dev.bursar.kernel.reference.SecretReferenceId;
import dev.bursar.kernel.reference.SecretReferenceQuery.GetSecretReference;
import dev.bursar.kernel.reference.SecretReferenceQuery.ListSecretReferences;
import dev.bursar.kernel.reference.SecretReferenceQuery.ListUsesOfReference;
import dev.bursar.kernel.reference.SecretReferenceSettings;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import java.util.Map;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping({"/v1/secret-references", "/v1/operator/secret-references"})
record SecretReferenceController(
        Commands commands, Queries queries, Owners owners, AuthChecks checks, SecretReader vault) {
    private static final SecretReferenceSettings BLANK =
            new SecretReferenceSettings("", null, "", null, null, Labels.NONE);
    private static final AuthConfig NO_AUTH = new AuthConfig(Map.of());

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.SECRET_REFERENCES_CREATE, tenantWide = true, entitlement = Entitlement.SECRET_REFERENCES)
    Shown create(TenantKey caller, ReferenceBodies.Create body) {
        NewAuth auth = allowed(caller, checks.merged(body.managerType(), NO_AUTH, body.authConfig()));
        SecretReferenceSettings settings = body.terms()
                .applyTo(
                        BLANK,
                        body.name(),
                        body.secretPath(),
                        names -> owners.workspaces(caller, "allowed_workspaces", names));
        return IfMatch.retryingConflicts(() -> {
            SecretReferenceId id = SecretReferenceId.random();
            String slug = Slugs.choose(
                    body.slug(),
                    body.name(),
                    name -> queries.find(new GetSecretReference(caller.tenantId(), name))
                            .isPresent());
            commands.send(new CreateSecretReference(caller.stamp(), id, slug, settings, auth));
            return get(caller, id.value());
        });
    }

    @GetMapping
    @Requires(Scope.SECRET_REFERENCES_LIST)
    Page<Shown> list(TenantKey caller, Paging query) {
        return queries.ask(new ListSecretReferences(
                        caller.tenantId(), caller.reach().workspaceId(), query.page()))
                .map(Shown::of);
    }

    @GetMapping("/{id}")
    @Requires(Scope.SECRET_REFERENCES_READ)
    Shown get(TenantKey caller, @PathVariable String id) {
        return Shown.of(read(caller, id));
    }

    @RequestMapping(
            path = "/{id}",
            method = {RequestMethod.PATCH, RequestMethod.PUT})
    @Requires(value = Scope.SECRET_REFERENCES_UPDATE, tenantWide = true, entitlement = Entitlement.SECRET_REFERENCES)
    Shown change(TenantKey caller, @PathVariable String id, IfMatch ifMatch, ReferenceBodies.Change body) {
        ifMatch.edit(() -> read(caller, id), current -> {
            if (body.isEmpty()) {
                throw new Refusal(ErrorCode.VALIDATION_FAILED, "The body must have a field to change.");
            }
            SecretReferenceSettings before = current.settings();
            SecretReferenceSettings settings = body.terms()
                    .applyTo(
                            before,
                            requireNonNullElse(body.name(), before.name()),
                            requireNonNullElse(body.secretPath(), before.secretPath()),
                            names -> owners.workspaces(caller, "allowed_workspaces", names));
            NewAuth auth = body.authConfig() == null
                    ? null
                    : allowed(
                            caller,
                            checks.merged(
                                    current.auth().method().manager(), storedAuth(caller, current), body.authConfig()));
            commands.send(new UpdateSecretReference(caller.stamp(), current.id(), current.version(), settings, auth));
        });
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(value = Scope.SECRET_REFERENCES_DELETE, tenantWide = true)
    void delete(TenantKey caller, @PathVariable String id, IfMatch ifMatch) {
        ifMatch.edit(() -> read(caller, id), current -> {
            List<CredentialId> users = queries.ask(new ListUsesOfReference(current.id()));
            if (!users.isEmpty()) {
                throw new Refusal(
                        ErrorCode.IN_USE,
                        "Credentials take their keys from this reference: " + users
                                + ". Give them other keys, or delete them, first.");
            }
            commands.send(new DeleteSecretReference(caller.stamp(), current.id(), current.version()));
        });
    }

    /** One that does not decrypt can still be replaced whole. One that is gone has lost a race with another edit. */
    private AuthConfig storedAuth(TenantKey caller, SecretReferenceView reference) {
        try {
            return AuthConfig.from(vault.open(reference.authRef(caller.tenantId())));
        } catch (Refusal refusal) {
            return switch (refusal.code()) {
                case SECRET_UNREADABLE -> NO_AUTH;
                case CREDENTIAL_UNAVAILABLE ->
                    throw new Refusal(ErrorCode.CONFLICT, "Another request changed this at the same time. Try again.");
                default -> throw refusal;
            };
        }
    }

    private NewAuth allowed(TenantKey caller, NewAuth auth) {
        auth.method().requireAllowedFor(queries.ask(new GetTenant(caller.tenantId())));
        return auth;
    }

    private SecretReferenceView read(TenantKey caller, String id) {
        WorkspaceId workspaceId = caller.reach().workspaceId();
        return queries.find(new GetSecretReference(caller.tenantId(), id))
                .filter(reference -> workspaceId == null || reference.settings().isOpenTo(workspaceId))
                .orElseThrow(() -> Refusal.notFound("secret reference"));
    }
}
