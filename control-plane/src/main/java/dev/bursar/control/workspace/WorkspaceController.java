package dev.bursar.control.workspace;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.DefaultsBody;
import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Removals;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Slugs;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.workspace.WorkspaceCommand.CreateWorkspace;
import dev.bursar.kernel.workspace.WorkspaceCommand.DeleteWorkspace;
import dev.bursar.kernel.workspace.WorkspaceCommand.UpdateWorkspace;
import dev.bursar.kernel.workspace.WorkspaceId;
import dev.bursar.kernel.workspace.WorkspaceQuery.GetWorkspace;
import dev.bursar.kernel.workspace.WorkspaceQuery.ListWorkspaces;
import dev.bursar.kernel.workspace.WorkspaceSettings;
import dev.bursar.kernel.workspace.WorkspaceView;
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
@RequestMapping("/v1/workspaces")
public record WorkspaceController(Commands commands, Queries queries, Owners owners, Removals removals) {
    record Create(
            String name,
            @Text(TextForm.SLUG) @Nullable String slug,
            @Text(TextForm.DESCRIPTION) @Nullable String description,
            @Nullable DefaultsBody defaults)
            implements JsonBody {}

    record Change(
            @Nullable String name,
            @Text(TextForm.DESCRIPTION) Edit<String> description,
            Edit<DefaultsBody> defaults) implements JsonBody {
        WorkspaceSettings applyTo(WorkspaceView workspace, TenantKey caller, Queries queries) {
            WorkspaceSettings current = workspace.settings();
            return new WorkspaceSettings(
                    requireNonNullElse(name, current.name()),
                    description.applyTo(current.description()),
                    defaults.given()
                            ? DefaultsBody.of(defaults.value(), caller, new Owner(workspace.id(), null), queries)
                            : current.defaults());
        }
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.WORKSPACES_CREATE, tenantWide = true)
    WorkspaceView create(TenantKey caller, Create body) {
        return IfMatch.retryingConflicts(() -> {
            WorkspaceId id = WorkspaceId.random();
            String slug = Slugs.choose(
                    body.slug(),
                    body.name(),
                    name -> queries.find(new GetWorkspace(caller.tenantId(), name))
                            .isPresent());
            commands.send(new CreateWorkspace(
                    caller.stamp(),
                    id,
                    slug,
                    new WorkspaceSettings(
                            body.name(),
                            body.description(),
                            DefaultsBody.of(body.defaults(), caller, new Owner(id, null), queries))));
            return get(caller, id.value());
        });
    }

    @GetMapping
    @Requires(Scope.WORKSPACES_LIST)
    Page<WorkspaceView> list(TenantKey caller, Paging query) {
        return queries.ask(new ListWorkspaces(caller.tenantId(), owners.workspacesInSight(caller), query.page()));
    }

    @GetMapping("/{id}")
    @Requires(Scope.WORKSPACES_READ)
    WorkspaceView get(TenantKey caller, @PathVariable String id) {
        return queries.find(new GetWorkspace(caller.tenantId(), id))
                .filter(workspace -> owners.canSee(caller, workspace.id()))
                .orElseThrow(() -> Refusal.notFound("workspace"));
    }

    @PatchMapping("/{id}")
    @Requires(Scope.WORKSPACES_UPDATE)
    WorkspaceView change(TenantKey caller, @PathVariable String id, IfMatch ifMatch, Change body) {
        ifMatch.edit(
                () -> get(caller, id),
                current -> commands.send(new UpdateWorkspace(
                        caller.stamp(), current.id(), current.version(), body.applyTo(current, caller, queries))));
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(value = Scope.WORKSPACES_DELETE, tenantWide = true)
    void delete(TenantKey caller, @PathVariable String id, IfMatch ifMatch) {
        WorkspaceId workspaceId = ifMatch.editFor(() -> get(caller, id), WorkspaceView::id);
        Owner workspace = new Owner(workspaceId, null);
        removals.remove(workspace, caller::stamp, stamp -> new DeleteWorkspace(stamp, workspaceId));
    }
}
