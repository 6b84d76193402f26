package dev.bursar.control.audit;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.incident.IncidentQuery.ListIncidents;
import dev.bursar.kernel.incident.IncidentView;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
record IncidentController(Queries queries) {
    record Filter(@Nullable String code, PageRequest page) implements QueryParameters {}

    @GetMapping("/v1/audit/incidents")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<IncidentView> list(TenantKey caller, Filter query) {
        return queries.ask(new ListIncidents(caller.tenantId(), query.code(), query.page()));
    }
}
