package dev.bursar.query.routing;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.routing.ConfigEvent.ConfigCreated;
import dev.bursar.kernel.routing.ConfigEvent.ConfigDeleted;
import dev.bursar.kernel.routing.ConfigEvent.ConfigUpdated;
import dev.bursar.kernel.routing.ConfigQuery.CountConfigs;
import dev.bursar.kernel.routing.ConfigQuery.GetConfig;
import dev.bursar.kernel.routing.ConfigQuery.ListConfigUsers;
import dev.bursar.kernel.routing.ConfigQuery.ListConfigs;
import dev.bursar.kernel.routing.ConfigView;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import dev.bursar.query.view.ViewTables;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;

public record ConfigViews(ViewTables tables) {
    @EventHandler
    void on(ConfigCreated event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        tables.configs()
                .save(
                        event.stamp().tenantId(),
                        event.configId().value(),
                        new ConfigView(
                                event.configId(),
                                event.slug(),
                                event.workspaceId(),
                                event.settings(),
                                at,
                                at,
                                version));
    }

    @EventHandler
    void on(ConfigUpdated event, @SequenceNumber long version) {
        tables.configs()
                .change(
                        event,
                        event.configId(),
                        view -> new ConfigView(
                                view.id(),
                                view.slug(),
                                view.workspaceId(),
                                event.settings(),
                                view.createdAt(),
                                event.stamp().at(),
                                version));
    }

    @EventHandler
    void on(ConfigDeleted event) {
        tables.configs().delete(event.configId().value());
    }

    @QueryHandler
    ConfigView answer(GetConfig query) {
        return tables.configs()
                .findByIdOrSlug(query.tenantId(), query.idOrSlug())
                .orElseThrow(() -> Refusal.notFound("config"));
    }

    @QueryHandler
    Page<ConfigView> answer(ListConfigs query) {
        return tables.configs()
                .page(query.page(), Condition.of(query.tenantId()).inSight("doc", query.sight()));
    }

    @QueryHandler
    Long answer(CountConfigs query) {
        return tables.configs().count(Condition.of(query.tenantId()));
    }

    @QueryHandler
    List<String> answer(ListConfigUsers query) {
        String uses = "tenant_id = ? and doc -> 'defaults' ->> 'config_id' = ?";
        Object[] ids = {query.tenantId().value(), query.id().value()};
        return Stream.concat(
                        tables.workspaces().where(uses, ids).stream()
                                .map(workspace -> workspace.id().value()),
                        tables.apiKeys().where(uses + " and " + ViewTable.NOT_REVOKED, ids).stream()
                                .map(key -> key.id().value()))
                .toList();
    }
}
