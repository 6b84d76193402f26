package dev.bursar.query.audit;

import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.audit.AuditQuery.GetApiKeyAsOf;
import dev.bursar.kernel.audit.AuditQuery.GetModelAsOf;
import dev.bursar.kernel.audit.AuditQuery.ListLimitsAsOf;
import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.rebuild.Upgrades;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.SqlTimes;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Views as they were, from the audit log. */
public record PastStates(JdbcClient jdbc) {
    @QueryHandler
    ApiKeyView answer(GetApiKeyAsOf query) {
        return find(query.tenantId(), ResourceType.API_KEY, query.id().value(), query.asOf(), ApiKeyView.class)
                .orElseThrow(() -> absent("API key", query.asOf()));
    }

    @QueryHandler
    ModelView answer(GetModelAsOf query) {
        return find(query.tenantId(), ResourceType.MODEL, query.id().value(), query.asOf(), ModelView.class)
                .orElseThrow(() -> absent("model", query.asOf()));
    }

    @QueryHandler
    List<LimitView> answer(ListLimitsAsOf query) {
        return jdbc
                .sql(
                        "select resource_id from audit_change where tenant_id = ? and sequence = 0 and after -> 'settings' ->> 'owner_id' = ? order by 1")
                .params(query.tenantId().value(), query.ownerId())
                .query((row, index) -> new LimitId(row.getString(1)))
                .list()
                .stream()
                .flatMap(id -> limit(query.tenantId(), id, query.asOf()).stream())
                .toList();
    }

    Optional<LimitView> limit(TenantId tenantId, LimitId id, Instant asOf) {
        return find(tenantId, ResourceType.of(id), id.value(), asOf, LimitView.class);
    }

    /** Empty before it was made, and after it was deleted. */
    <V> Optional<V> find(TenantId tenantId, ResourceType type, String id, Instant asOf, Class<V> view) {
        return read(
                Condition.of(tenantId)
                        .and(
                                "resource_type = ? and resource_id = ? and at <= ?",
                                type.wireName(),
                                id,
                                SqlTimes.of(asOf)),
                view);
    }

    /** The last that it was while it had this key. */
    Optional<CredentialView> credential(TenantId tenantId, CredentialId id, int keyVersion, Instant asOf) {
        return read(
                Condition.of(tenantId)
                        .and(
                                "resource_id = ? and after ->> 'key_version' = ? and at <= ?",
                                id.value(),
                                Integer.toString(keyVersion),
                                SqlTimes.of(asOf)),
                CredentialView.class);
    }

    static Refusal absent(String what, Instant asOf) {
        return new Refusal(ErrorCode.NOT_FOUND, "There was no such " + what + " at " + asOf + ".");
    }

    private <V> Optional<V> read(Condition condition, Class<V> view) {
        Upgrades.requireDone(jdbc);
        return jdbc.sql("select coalesce(after::text, '') from audit_change where " + condition.sql()
                        + " order by sequence desc limit 1")
                .params(condition.parameters())
                .query(String.class)
                .optional()
                .filter(doc -> !doc.isEmpty())
                .map(doc -> Json.STORAGE.readValue(doc, view));
    }
}
