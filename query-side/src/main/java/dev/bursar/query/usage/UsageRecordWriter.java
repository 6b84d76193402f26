package dev.bursar.query.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Correction;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerEvent.AttemptSettled;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerEvent.UsageBooked;
import dev.bursar.kernel.ledger.LedgerEvent.UsageRepriced;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.trace.TraceContext;
import dev.bursar.kernel.usage.TokenCounts;
import dev.bursar.kernel.usage.UsageDetails;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.query.view.Columns;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Writes a record per ended call, and one per earlier attempt that was charged. The hourly rollup is summed from the same rows in the same statement. */
final class UsageRecordWriter {

    /** Follows a statement that returns the {@code changed} records, each with a {@code sign} of 1 or -1. */
    private static final String ROLL_UP = rollUp();

    private final JdbcClient jdbc;

    private record Row(long position, UsageBooked event, Optional<Outcome> outcome, Charge charge) {
        static Row of(long position, UsageBooked event) {
            return new Row(
                    position,
                    event,
                    Optional.ofNullable(event.outcome()),
                    requireNonNullElse(event.charge(), Charge.NONE));
        }

        @Nullable
        RequestId attemptOf() {
            return event instanceof AttemptSettled ? event.stamp().requestId() : null;
        }

        boolean mayFollowAttempts() {
            return attemptOf() == null && (status() != CallStatus.SUCCEEDED || trail().attempts() != null);
        }

        /** The call's own record has the time of all its attempts. */
        @Nullable
        Long latencyMs() {
            return attemptOf() == null ? outcome.map(Outcome::latencyMs).orElse(null) : null;
        }

        /** An earlier attempt keeps its own ending here, as its row takes on the call's. Its time runs from the call's start. */
        Trail trail() {
            if (event instanceof AttemptSettled settled) {
                Outcome own = settled.outcome();
                return Trail.NONE.withAttempts(List.of(new Trail.Try(
                        settled.destination(),
                        true,
                        own.httpStatus(),
                        own.errorCode(),
                        0,
                        own.latencyMs(),
                        charge.costNanosUsd())));
            }
            return outcome.map(Outcome::trail).orElse(Trail.NONE);
        }

        @Nullable
        Long saved() {
            return trail().wasHit()
                    ? requireNonNullElse(trail().savedNanosUsd(), Money.ZERO).nanos()
                    : null;
        }

        @Nullable
        String triedKeys() {
            List<Trail.Try> tries = trail().attempts();
            return tries == null
                    ? null
                    : tries.stream()
                            .filter(Trail.Try::sent)
                            .map(attempt -> attempt.destination().credentialId() + "/"
                                    + attempt.destination().credentialVersion())
                            .distinct()
                            .collect(Collectors.joining(" "));
        }

        @Nullable
        String details() {
            UsageDetails details = new UsageDetails(
                    charge.tokens().extras(),
                    charge.serviceTier(),
                    charge.billedPercent(),
                    charge.costSource(),
                    outcome.map(Outcome::adjustments).orElse(List.of()),
                    trail());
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

    static RequestId recordIdOf(UsageBooked event) {
        RequestId id = event.stamp().requestId();
        return event instanceof AttemptSettled settled ? new RequestId(id + "." + settled.attempt()) : id;
    }

    void write(List<Booked> batch) {
        Map<RequestId, Row> rows = new LinkedHashMap<>();
        for (Booked booked : batch) {
            if (booked.event() instanceof HoldEnded late && late.afterExpiry()) {
                jdbc.sql("with changed as (delete from usage_record where request_id = ? returning *, -1 as sign) "
                                + ROLL_UP)
                        .param(late.stamp().requestId().value())
                        .update();
            }
            if (booked.event() instanceof UsageBooked usage) {
                rows.put(recordIdOf(usage), Row.of(booked.position(), usage));
            } else if (booked.event() instanceof UsageRepriced repriced) {
                insert(rows.values());
                rows.clear();
                correct(repriced.corrections());
            }
        }
        insert(rows.values());
    }

    /** Takes each record out of the rollup as it was, and puts it back at its new cost. */
    private void correct(List<Correction> corrections) {
        Columns<Correction> given = new Columns<>(corrections)
                .add("id", "text", Correction::requestId)
                .add("cost", "bigint", correction -> correction.costNanosUsd().nanos())
                .add("price", "text", correction -> Json.STORAGE.writeValueAsString(correction.price()));
        given.execute(jdbc, """
with given as (%s),
corrected as (
    update usage_record set cost_nanos_usd = cost, corrected_price = price,
        original_cost_nanos_usd = case when corrected_price is null then cost_nanos_usd else original_cost_nanos_usd end
    from given where request_id = id returning usage_record.*),
changed as (select *, 1 as sign from corrected union all select usage_record.*, -1 from usage_record join given on request_id = id)
""".formatted(given.select()) + ROLL_UP);
    }

    private static String rollUp() {
        List<UsageDimension> dimensions = UsageDimension.rolledUp();
        String keys = "tenant_id, date_trunc('hour', at, 'UTC'), " + UsageSql.list(dimensions, UsageSql::valueInRecord);
        return """
insert into usage_hourly as sums (tenant_id, at, %s, %s) select %s, %s from changed group by %3$s
on conflict on constraint usage_hourly_pkey do update set %5$s
""".formatted(
                        UsageSql.list(dimensions, UsageDimension::wireName),
                        String.join(", ", UsageSql.MEASURES.keySet()),
                        keys,
                        UsageSql.list(UsageSql.MEASURES.values(), value -> "sum(sign * " + value + ")"),
                        UsageSql.list(UsageSql.MEASURES.keySet(), "%1$s = sums.%1$s + excluded.%1$s"::formatted));
    }

    /** A call that is in the log twice keeps its first record, and must not stop the projection. */
    private void insert(Collection<Row> rows) {
        Columns<Row> columns = withTraceAndTries(columnsOf(rows));
        columns.execute(
                jdbc,
                "with changed as (" + columns.insertInto("usage_record")
                        + " on conflict do nothing returning *, 1 as sign) " + ROLL_UP);
        shareEndings(rows.stream().filter(Row::mayFollowAttempts).toList());
    }

    /** A status and an error are the whole call's, so the cost of its earlier attempts is filed under them too. */
    private void shareEndings(List<Row> calls) {
        Columns<Row> given = new Columns<>(calls).add("id", "text", row -> recordIdOf(row.event()));
        given.execute(jdbc, """
with given as (%s),
ended as (
    update usage_record attempt set status = call.status, error_code = call.error_code
    from given join usage_record call on call.request_id = id where attempt.attempt_of = id returning attempt.*),
changed as (select *, 1 as sign from ended union all select usage_record.*, -1 from usage_record join ended using (request_id))
""".formatted(given.select()) + ROLL_UP);
    }

    private static Columns<Row> columnsOf(Collection<Row> rows) {
        return new Columns<>(rows)
                .add("request_id", "text", row -> recordIdOf(row.event()))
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
                .add("latency_ms", "bigint", Row::latencyMs)
                .add("provider_request_id", "text", outcome(Outcome::providerRequestId))
                .add("input_tokens", "bigint", row -> row.tokens().inputTokens())
                .add("output_tokens", "bigint", row -> row.tokens().outputTokens())
                .add("cache_read_tokens", "bigint", row -> row.tokens().cacheReadTokens())
                .add("cache_write_tokens", "bigint", row -> row.tokens().cacheWriteTokens())
                .add("reasoning_tokens", "bigint", row -> row.tokens().reasoningTokens())
                .add("cost_nanos_usd", "bigint", Row::cost)
                .add("details", "text", Row::details)
                .add("estimated", "boolean", row -> row.charge().estimated())
                .add("overrun", "boolean", row -> row.event().overrun());
    }

    private static Columns<Row> withTraceAndTries(Columns<Row> columns) {
        return columns.add("position", "bigint", Row::position)
                .add(
                        "cache_write_1h_tokens",
                        "bigint",
                        row -> row.charge().tokens().cacheWrite1h() == 0
                                ? null
                                : row.charge().tokens().cacheWrite1h())
                .add("saved_nanos_usd", "bigint", Row::saved)
                .add("attempt_of", "text", Row::attemptOf)
                .add("tried_keys", "text", Row::triedKeys)
                .add("prompt", "text", call(Call::prompt))
                .add("prompt_version", "integer", call(Call::promptVersion))
                .add("trace_id", "text", trace(TraceContext::traceId))
                .add("span_id", "text", trace(TraceContext::spanId))
                .add("parent_span_id", "text", trace(TraceContext::parentSpanId))
                .add("span_name", "text", trace(TraceContext::spanName));
    }

    private static Columns.Cell<Row> trace(Columns.Cell<TraceContext> cell) {
        return call(call -> call.trace() == null ? null : cell.of(call.trace()));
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
