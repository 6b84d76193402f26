package dev.bursar.control.usage;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.usage.UsageDimension;
import dev.bursar.kernel.usage.UsageQuery.Granularity;
import dev.bursar.kernel.usage.UsageQuery.ListUsageRecords;
import dev.bursar.kernel.usage.UsageQuery.SumUsage;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.kernel.usage.UsageTotals;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/usage")
public class UsageController {
    private static final int CSV_ROWS_PER_READ = 10_000;

    private final Queries queries;
    private final PersonalData people;

    enum Format implements WireName {
        JSON,
        CSV
    }

    record RecordsRequest(
            UsageSelection selection, @Nullable String requestId, PageRequest page) implements QueryParameters {}

    record TotalsRequest(
            UsageSelection selection,
            @Nullable List<UsageDimension> groupBy,
            @Nullable Granularity granularity,
            @Nullable Format format,
            PageRequest page)
            implements QueryParameters {
        SumUsage toQuery(TenantKey caller, PageRequest part) {
            List<UsageDimension> dimensions =
                    groupBy == null ? List.of() : groupBy.stream().distinct().toList();
            return new SumUsage(selection.toFilter(caller), dimensions, granularity, part);
        }
    }

    /** @param user who the token named, unless that has been erased */
    record Shown(
            @JsonUnwrapped UsageRecord record, @Nullable String user) {}

    public UsageController(Queries queries, PersonalData people) {
        this.queries = queries;
        this.people = people;
    }

    @GetMapping("/records")
    @Requires(Scope.LOGS_LIST)
    Page<Shown> records(TenantKey caller, RecordsRequest request) {
        RequestId requestId = request.requestId() == null ? null : new RequestId(request.requestId());
        Page<UsageRecord> page =
                queries.ask(new ListUsageRecords(request.selection().toFilter(caller), requestId, request.page()));
        Map<Alias, String> users = people.read(
                caller.tenantId(),
                page.data().stream()
                        .flatMap(record -> Stream.ofNullable(record.call().userId()))
                        .distinct()
                        .toList());
        return page.map(record -> new Shown(
                record,
                record.call().userId() == null ? null : users.get(record.call().userId())));
    }

    @GetMapping
    @Requires(Scope.ANALYTICS_VIEW)
    @Nullable
    Page<UsageTotals> totals(TenantKey caller, TotalsRequest request, HttpServletResponse response) throws IOException {
        if (request.format() != Format.CSV) {
            return queries.ask(request.toQuery(caller, request.page()));
        }
        writeCsv(cursor -> request.toQuery(caller, new PageRequest(CSV_ROWS_PER_READ, cursor.orElse(null))), response);
        return null;
    }

    /** A CSV has no place for a cursor, so it holds every row. */
    private void writeCsv(Function<Optional<String>, SumUsage> part, HttpServletResponse response) throws IOException {
        SumUsage first = part.apply(Optional.empty());
        Page<UsageTotals> page = queries.ask(first);
        response.setContentType("text/csv; charset=utf-8");
        Writer out = new OutputStreamWriter(response.getOutputStream(), UTF_8);
        UsageCsv.writeHeader(first, out);
        UsageCsv.writeRows(page.data(), out);
        while (page.nextCursor() != null) {
            page = queries.ask(part.apply(Optional.of(page.nextCursor())));
            UsageCsv.writeRows(page.data(), out);
        }
        out.flush();
    }
}
