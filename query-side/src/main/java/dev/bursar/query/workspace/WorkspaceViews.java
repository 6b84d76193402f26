package dev.bursar.query.workspace;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.workspace.WorkspaceEvent.WorkspaceCreated;
import dev.bursar.kernel.workspace.WorkspaceEvent.WorkspaceDeleted;
import dev.bursar.kernel.workspace.WorkspaceEvent.WorkspaceUpdated;
import dev.bursar.kernel.workspace.WorkspaceId;
import dev.bursar.kernel.workspace.WorkspaceQuery.GetWorkspace;
import dev.bursar.kernel.workspace.WorkspaceQuery.ListWorkspaces;
import dev.bursar.kernel.workspace.WorkspaceView;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import java.util.List;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

public record WorkspaceViews(ViewTable<WorkspaceView> table) {
    @EventHandler
    void on(WorkspaceCreated event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        table.save(
                event.stamp().tenantId(),
                event.workspaceId().value(),
                new WorkspaceView(event.workspaceId(), event.slug(), event.settings(), at, at, version));
    }

    @EventHandler
    void on(WorkspaceUpdated event, @SequenceNumber long version) {
        table.change(
                event,
                event.workspaceId(),
                view -> new WorkspaceView(
                        view.id(),
                        view.slug(),
                        event.settings(),
                        view.createdAt(),
                        event.stamp().at(),
                        version));
    }

    @EventHandler
    void on(WorkspaceDeleted event) {
        table.delete(event.workspaceId().value());
    }

    @QueryHandler
    WorkspaceView answer(GetWorkspace query) {
        return table.findByIdOrSlug(query.tenantId(), query.idOrSlug())
                .orElseThrow(() -> Refusal.notFound("workspace"));
    }

    @QueryHandler
    Page<WorkspaceView> answer(ListWorkspaces query) {
        Condition tenant = Condition.of(query.tenantId());
        List<WorkspaceId> only = query.only();
        return table.page(
                query.page(),
                only == null
                        ? tenant
                        : tenant.and("id = any (?)", (Object)
                                only.stream().map(WorkspaceId::value).toArray(String[]::new)));
    }
}
