package dev.bursar.query.apikey;

import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyIssued;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolder;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolderById;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetTenantsOfKeys;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.view.SqlTimes;
import dev.bursar.query.view.ViewTables;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Finds the API key that a secret belongs to, by the secret's hash. */
public record KeyHolders(JdbcClient jdbc, ViewTables views) {
    @EventHandler
    void on(ApiKeyIssued event) {
        add(event.apiKeyId(), event.digest());
    }

    @EventHandler
    void on(ApiKeyRotated event) {
        // Ended secrets are deleted, not dated, so that no node's clock can give them a moment more.
        Instant endsAt = event.transitionEndsAt();
        jdbc.sql("delete from api_key_hash where api_key_id = ? and (? or ends_at is not null)")
                .params(event.apiKeyId().value(), endsAt == null)
                .update();
        if (endsAt != null) {
            jdbc.sql("update api_key_hash set ends_at = ? where api_key_id = ?")
                    .params(SqlTimes.of(endsAt), event.apiKeyId().value())
                    .update();
        }
        add(event.apiKeyId(), event.digest());
    }

    @QueryHandler
    Map<String, TenantId> answer(GetTenantsOfKeys query) {
        return jdbc
                .sql(
                        "select sha256, tenant_id from api_key_hash join api_key_view on id = api_key_id where sha256 = any (?)")
                .param(query.sha256s().toArray(String[]::new))
                .query((row, index) -> Map.entry(row.getString(1), new TenantId(row.getString(2))))
                .list()
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @QueryHandler
    KeyHolder answer(GetKeyHolder query) {
        return jdbc.sql("""
        select key.tenant_id, tenant.doc ->> 'deleted_at' is not null, key.doc, ends_at, workspace.doc, member.doc
        from api_key_hash
        join api_key_view key on key.id = api_key_id
        join tenant_view tenant on tenant.id = key.tenant_id
        left join workspace_view workspace on workspace.id = key.doc ->> 'workspace_id'
        left join member_view member on member.id = key.doc ->> 'member_id'
        where sha256 = ?
        """)
                .param(query.sha256())
                .query((row, index) -> new KeyHolder(
                        new TenantId(row.getString(1)),
                        row.getBoolean(2),
                        views.apiKeys().parse(row.getString(3)),
                        SqlTimes.read(row, "ends_at"),
                        Optional.ofNullable(row.getString(5))
                                .map(views.workspaces()::parse)
                                .orElse(null),
                        Optional.ofNullable(row.getString(6))
                                .map(views.members()::parse)
                                .orElse(null)))
                .optional()
                .orElseThrow(KeyHolder::unknownKey);
    }

    @QueryHandler
    KeyHolder answer(GetKeyHolderById query) {
        return jdbc.sql("select sha256 from api_key_hash where api_key_id = ? and ends_at is null")
                .param(query.id().value())
                .query(String.class)
                .optional()
                .map(sha256 -> answer(new GetKeyHolder(sha256)))
                .filter(holder -> holder.tenantId().equals(query.tenantId()))
                .orElseThrow(() -> Refusal.notFound("API key"));
    }

    private void add(ApiKeyId id, KeyDigest digest) {
        jdbc.sql("insert into api_key_hash (sha256, api_key_id) values (?, ?)")
                .params(digest.sha256(), id.value())
                .update();
    }
}
