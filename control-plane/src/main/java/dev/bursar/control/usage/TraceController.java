package dev.bursar.control.usage;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.web.LongWork;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.trace.Trace;
import dev.bursar.kernel.trace.TraceQuery.GetTrace;
import dev.bursar.kernel.trace.TraceQuery.ListTraces;
import dev.bursar.kernel.trace.TraceQuery.TraceSummary;
import dev.bursar.kernel.usage.UsageFilter;
import java.time.Duration;
import java.time.Instant;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/traces")
record TraceController(Queries queries, LongWork longWork) {
    private static final Duration USUAL_SPAN = Duration.ofDays(7);

    record Filter(UsageSelection selection, PageRequest page) implements QueryParameters {}

    @GetMapping
    @Requires(Scope.LOGS_LIST)
    Page<TraceSummary> list(TenantKey caller, Filter query) {
        UsageFilter filter = query.selection().toFilter(caller);
        Instant from = requireNonNullElse(
                filter.from(),
                requireNonNullElse(filter.to(), caller.clock().instant()).minus(USUAL_SPAN));
        return longWork.run(
                caller.tenantId(), () -> queries.ask(new ListTraces(filter.between(from, filter.to()), query.page())));
    }

    @GetMapping("/{id}")
    @Requires(Scope.LOGS_LIST)
    Trace get(TenantKey caller, @PathVariable String id) {
        return queries.ask(new GetTrace(caller.tenantId(), caller.reach(), id));
    }
}
