package dev.bursar.query.usage;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.model.ModelId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.routing.ConfigId;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageDetails;
import dev.bursar.kernel.usage.UsageQuery.ListTenantsWithHolds;
import dev.bursar.kernel.usage.UsageQuery.ListUsageRecords;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.kernel.workspace.WorkspaceId;
import dev.bursar.query.view.SqlTimes;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.axonframework.queryhandling.QueryHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.namedparam.MapSqlParameterSource;
import org.springframework.jdbc.core.simple.JdbcClient;

public final class UsageRecords {
    private static final Pattern CURSOR = Pattern.compile("(\\d{1,14})-(req_[0-9a-z]+)");

    private final JdbcClient jdbc;
    private final UsageFreshness freshness;

    public UsageRecords(JdbcClient jdbc, UsageFreshness freshness) {
        this.jdbc = jdbc;
        this.freshness = freshness;
    }

    @QueryHandler
    Page<UsageRecord> answer(ListUsageRecords query) {
        String condition = UsageSql.condition(query.filter()) + " and at >= :from and at < :to";
        MapSqlParameterSource parameters = UsageSql.parameters(query.filter())
                .addValue("limit", query.page().rowsToRead());
        if (query.requestId() != null) {
            condition += " and request_id = :request_id";
            parameters.addValue("request_id", query.requestId().value());
        }
        if (query.page().cursor() != null) {
            Matcher cursor = CURSOR.matcher(query.page().cursor());
            if (!cursor.matches()) {
                throw PageRequest.badCursor();
            }
            condition += " and at <= :cursor_at and (at < :cursor_at or request_id < :cursor_id)";
            parameters.addValue("cursor_at", SqlTimes.of(Instant.ofEpochMilli(Long.parseLong(cursor.group(1)))));
            parameters.addValue("cursor_id", cursor.group(2));
        }
        freshness.await();
        List<UsageRecord> records = jdbc.sql("select * from usage_record where " + condition
                        + " order by at desc, request_id desc limit :limit")
                .paramSource(parameters)
                .query((row, index) -> read(row))
                .list();
        return Page.of(records, query.page(), last -> last.at().toEpochMilli() + "-" + last.requestId());
    }

    @QueryHandler
    List<TenantId> answer(ListTenantsWithHolds query) {
        return jdbc.sql("select tenant_id from open_hold_count where holds > 0")
                .query((row, index) -> new TenantId(row.getString(1)))
                .list();
    }

    private static UsageRecord read(ResultSet row) throws SQLException {
        Long cost = row.getObject("cost_nanos_usd", Long.class);
        return new UsageRecord(
                new RequestId(row.getString("request_id")),
                requireNonNull(SqlTimes.read(row, "at")),
                call(row),
                destination(row),
                WireName.parse(List.of(CallStatus.values()), row.getString("status")),
                row.getObject("http_status", Integer.class),
                row.getString("error_code"),
                row.getObject("latency_ms", Long.class),
                row.getString("provider_request_id"),
                UsageSql.tokens(row),
                cost == null ? null : new Money(cost),
                cost == null,
                row.getBoolean("estimated"),
                row.getBoolean("overrun"),
                row.getString("details") == null
                        ? UsageDetails.NONE
                        : Json.STORAGE.readValue(row.getString("details"), UsageDetails.class));
    }

    private static Call call(ResultSet row) throws SQLException {
        return new Call(
                id(row, "api_key_id", ApiKeyId::new),
                id(row, "workspace_id", WorkspaceId::new),
                id(row, "member_id", MemberId::new),
                id(row, "user_id", Alias::new),
                row.getString("endpoint"),
                row.getString("model"),
                row.getBoolean("streamed"),
                row.getString("feature"),
                id(row, "metadata", json -> Json.STORAGE.readValue(json, Labels.class)),
                id(row, "config_id", ConfigId::new),
                row.getString("role"));
    }

    private static Destination destination(ResultSet row) throws SQLException {
        return new Destination(
                row.getString("provider"),
                row.getString("upstream_model"),
                id(row, "model_id", ModelId::new),
                id(row, "credential_id", CredentialId::new),
                row.getObject("credential_version", Integer.class),
                row.getBoolean("platform_key"));
    }

    private static <T> @Nullable T id(ResultSet row, String column, Function<String, T> type) throws SQLException {
        return Optional.ofNullable(row.getString(column)).map(type).orElse(null);
    }
}
