package dev.bursar.control.model;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.AsOf;
import dev.bursar.control.input.Paging;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.audit.AuditQuery.GetModelAsOf;
import dev.bursar.kernel.credential.CredentialQuery.GetCredential;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.model.ModelCommand.CreateModel;
import dev.bursar.kernel.model.ModelCommand.DeleteModel;
import dev.bursar.kernel.model.ModelCommand.UpdateModel;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.model.ModelQuery.GetModel;
import dev.bursar.kernel.model.ModelQuery.ListModels;
import dev.bursar.kernel.model.ModelSettings;
import dev.bursar.kernel.model.ModelView;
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
@RequestMapping("/v1/models")
public class ModelController {
    private final Commands commands;
    private final Queries queries;

    public ModelController(Commands commands, Queries queries) {
        this.commands = commands;
        this.queries = queries;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.MODELS_CREATE, tenantWide = true)
    ModelView create(TenantKey caller, ModelBodies.Create body) {
        ModelId id = ModelId.random();
        commands.send(new CreateModel(caller.stamp(), id, checked(caller, body.settings())));
        return get(caller, id);
    }

    @GetMapping
    @Requires(Scope.MODELS_LIST)
    Page<ModelView> list(TenantKey caller, Paging query) {
        return queries.ask(new ListModels(caller.tenantId(), query.page()));
    }

    @GetMapping("/{id}")
    @Requires(Scope.MODELS_READ)
    ModelView get(TenantKey caller, @PathVariable ModelId id, AsOf query) {
        return query.asOf() == null
                ? get(caller, id)
                : queries.ask(new GetModelAsOf(caller.tenantId(), id, query.asOf()));
    }

    private ModelView get(TenantKey caller, ModelId id) {
        return queries.ask(new GetModel(caller.tenantId(), id));
    }

    @PatchMapping("/{id}")
    @Requires(value = Scope.MODELS_UPDATE, tenantWide = true)
    ModelView change(TenantKey caller, @PathVariable ModelId id, IfMatch ifMatch, ModelBodies.Change body) {
        ifMatch.edit(
                () -> get(caller, id),
                current -> commands.send(new UpdateModel(
                        caller.stamp(), id, current.version(), checked(caller, body.applyTo(current.settings())))));
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(value = Scope.MODELS_DELETE, tenantWide = true)
    void delete(TenantKey caller, @PathVariable ModelId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> get(caller, id),
                current -> commands.send(new DeleteModel(caller.stamp(), id, current.version())));
    }

    private ModelSettings checked(TenantKey caller, ModelSettings settings) {
        if (settings.name().equals(ModelNames.DEMO)) {
            throw Refusal.invalid("name", "is taken by the built-in demo model");
        }
        CredentialView credential = queries.find(new GetCredential(caller.tenantId(), settings.credentialId()))
                .orElseThrow(() -> Refusal.unknown("credential_id", "credential"));
        if (credential.status() == CredentialView.Status.REVOKED) {
            throw Refusal.invalid("credential_id", "names a revoked credential");
        }
        return settings;
    }
}
