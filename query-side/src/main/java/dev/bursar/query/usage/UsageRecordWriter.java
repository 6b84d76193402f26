package dev.bursar.query.usage;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerEvent;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerEvent.UsageReleased;
import dev.bursar.kernel.ledger.LedgerEvent.UsageSettled;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.usage.TokenCounts;
import dev.bursar.kernel.usage.UsageDetails;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Writes a record per ended call. The hourly rollup is summed from the same rows in the same statement. */
final class UsageRecordWriter {
    private static final Charge NOTHING = new Charge(TokenUsage.NONE, null, Money.ZERO, false, null, null);

    /** Follows a statement that returns the {@code changed} records, each with a {@code sign} of 1 or -1. */
    private static final String ROLL_UP = """
            insert into usage_hourly as sums
            select tenant_id, date_trunc('hour', at, 'UTC'), coalesce(api_key_id, ''), model, coalesce(provider, ''),
                   coalesce(credential_id, ''), status, sum(sign), sum(sign * (cost_nanos_usd is null)::int),
                   sum(sign * input_tokens), sum(sign * output_tokens), sum(sign * cache_read_tokens),
                   sum(sign * cache_write_tokens), sum(sign * reasoning_tokens), sum(sign * coalesce(cost_nanos_usd, 0)), coalesce(workspace_id, ''), coalesce(member_id, ''), coalesce(feature, '')
            from changed group by 1, 2, 3, 4, 5, 6, 7, 16, 17, 18
            on conflict on constraint usage_hourly_pkey do update set
              requests = sums.requests + excluded.requests,
              unpriced_requests = sums.unpriced_requests + excluded.unpriced_requests,
              input_tokens = sums.input_tokens + excluded.input_tokens,
              output_tokens = sums.output_tokens + excluded.output_tokens,
              cache_read_tokens = sums.cache_read_tokens + excluded.cache_read_tokens,
              cache_write_tokens = sums.cache_write_tokens + excluded.cache_write_tokens,
              reasoning_tokens = sums.reasoning_tokens + excluded.reasoning_tokens,
              cost_nanos_usd = sums.cost_nanos_usd + excluded.cost_nanos_usd
            """;

    private final JdbcClient jdbc;

    private record Row(HoldEnded event, Optional<Outcome> outcome, Charge charge) {
        static Row of(HoldEnded event) {
            if (event instanceof UsageSettled settled) {
                return new Row(event, Optional.of(settled.outcome()), settled.charge());
            }
            if (event instanceof UsageReleased released) {
                return new Row(event, Optional.of(released.outcome()), NOTHING);
            }
            return new Row(event, Optional.empty(), NOTHING);
        }

        @Nullable
        String details() {
            UsageDetails details = new UsageDetails(
                    charge.tokens().extras(),
                    charge.serviceTier(),
                    outcome.map(Outcome::adjustments).orElse(List.of()),
                    outcome.map(Outcome::trail).orElse(Trail.NONE));
            return details.equals(UsageDetails.NONE) ? null : Json.STORAGE.writeValueAsString(details);
        }

        @Nullable
        String metadata() {
            Labels metadata = event.call().metadata();
            return metadata == null ? null : Json.STORAGE.writeValueAsString(metadata);
        }

        CallStatus status() {
            return outcome.map(Outcome::status).orElse(CallStatus.EXPIRED);
        }

        @Nullable
        Long cost() {
            return Optional.ofNullable(charge.costNanosUsd()).map(Money::nanos).orElse(null);
        }

        TokenCounts tokens() {
            return TokenCounts.of(charge.tokens());
        }
    }

    UsageRecordWriter(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    void write(List<LedgerEvent> events) {
        Map<RequestId, Row> rows = new LinkedHashMap<>();
        for (LedgerEvent event : events) {
            if (event instanceof UsageSettled settled && settled.afterExpiry()) {
                jdbc.sql("with changed as (delete from usage_record where request_id = ? returning *, -1 as sign) "
                                + ROLL_UP)
                        .param(settled.stamp().requestId().value())
                        .update();
            }
            if (event instanceof HoldEnded ended) {
                rows.put(ended.stamp().requestId(), Row.of(ended));
            }
        }
        Columns<Row> columns = columnsOf(rows.values());
        columns.execute(
                jdbc, "with changed as (" + columns.insertInto("usage_record") + " returning *, 1 as sign) " + ROLL_UP);
    }

    private static Columns<Row> columnsOf(Collection<Row> rows) {
        return new Columns<>(rows)
                .add("request_id", "text", row -> row.event().stamp().requestId())
                .add("tenant_id", "text", row -> row.event().stamp().tenantId())
                .add("at", "timestamptz", row -> row.event().reservedAt())
                .add("api_key_id", "text", call(Call::apiKeyId))
                .add("workspace_id", "text", call(Call::workspaceId))
                .add("member_id", "text", call(Call::memberId))
                .add("user_id", "text", call(Call::userId))
                .add("feature", "text", call(Call::feature))
                .add("config_id", "text", call(Call::configId))
                .add("role", "text", call(Call::role))
                .add("platform_key", "boolean", destination(Destination::platformKey))
                .add("metadata", "jsonb", Row::metadata)
                .add("endpoint", "text", call(Call::endpoint))
                .add("model", "text", call(Call::model))
                .add("streamed", "boolean", call(Call::streamed))
                .add("provider", "text", destination(Destination::provider))
                .add("upstream_model", "text", destination(Destination::upstreamModel))
                .add("model_id", "text", destination(Destination::modelId))
                .add("credential_id", "text", destination(Destination::credentialId))
                .add("credential_version", "integer", destination(Destination::credentialVersion))
                .add("status", "text", row -> row.status().wireName())
                .add("http_status", "integer", outcome(Outcome::httpStatus))
                .add("error_code", "text", outcome(Outcome::errorCode))
                .add("latency_ms", "bigint", outcome(Outcome::latencyMs))
                .add("provider_request_id", "text", outcome(Outcome::providerRequestId))
                .add("input_tokens", "bigint", row -> row.tokens().inputTokens())
                .add("output_tokens", "bigint", row -> row.tokens().outputTokens())
                .add("cache_read_tokens", "bigint", row -> row.tokens().cacheReadTokens())
                .add("cache_write_tokens", "bigint", row -> row.tokens().cacheWriteTokens())
                .add("reasoning_tokens", "bigint", row -> row.tokens().reasoningTokens())
                .add("cost_nanos_usd", "bigint", Row::cost)
                .add("details", "text", Row::details)
                .add("estimated", "boolean", row -> row.charge().estimated())
                .add("overrun", "boolean", row -> row.event() instanceof UsageSettled settled && settled.overrun());
    }

    private static Columns.Cell<Row> call(Columns.Cell<Call> cell) {
        return row -> cell.of(row.event().call());
    }

    private static Columns.Cell<Row> destination(Columns.Cell<Destination> cell) {
        return row -> cell.of(row.event().destination());
    }

    private static Columns.Cell<Row> outcome(Columns.Cell<Outcome> cell) {
        return row -> row.outcome().map(cell::of).orElse(null);
    }
}
