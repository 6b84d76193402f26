package dev.bursar.control.audit;

import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.web.LongWork;
import dev.bursar.kernel.audit.AuditTrail;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** The operator's sight of any tenant's log, with the operator's own addresses. */
@RestController
@RequestMapping("/v1/operator/tenants/{id}/audit")
record TenantAuditController(Queries queries, AuditLog log, AuditTrail trail, LongWork longWork) {
    @GetMapping("/log")
    @OperatorOnly
    Page<AuditLog.Shown> list(@PathVariable TenantId id, AuditLog.Filter query) {
        return log.newestFirst(known(id), TenantId.PLATFORM, query);
    }

    @GetMapping("/verify")
    @OperatorOnly
    AuditTrail.Verification verify(@PathVariable TenantId id) {
        return longWork.run(TenantId.PLATFORM, () -> trail.verify(known(id)));
    }

    private TenantId known(TenantId id) {
        return queries.ask(new GetTenant(id.asCustomer())).id();
    }
}
