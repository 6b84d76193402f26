package dev.bursar.control.audit;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Paging;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.audit.AuditQuery.AuditFilter;
import dev.bursar.kernel.audit.AuditQuery.ListAuditEntries;
import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A resource's entries of the audit log, oldest first, also after it was deleted. */
@RestController
record HistoryController(AuditLog log) {
    @GetMapping("/v1/api-keys/{id}/history")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> apiKey(TenantKey caller, @PathVariable String id, Paging query) {
        return history(caller, ResourceType.API_KEY, id, query);
    }

    @GetMapping("/v1/models/{id}/history")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> model(TenantKey caller, @PathVariable String id, Paging query) {
        return history(caller, ResourceType.MODEL, id, query);
    }

    @GetMapping("/v1/budgets/{id}/history")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> budget(TenantKey caller, @PathVariable String id, Paging query) {
        return history(caller, ResourceType.BUDGET, id, query);
    }

    @GetMapping("/v1/quotas/{id}/history")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> quota(TenantKey caller, @PathVariable String id, Paging query) {
        return history(caller, ResourceType.QUOTA, id, query);
    }

    @GetMapping("/v1/policies/usage-limits/{id}/history")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> usageLimit(TenantKey caller, @PathVariable String id, Paging query) {
        return history(caller, ResourceType.POLICY, id, query);
    }

    @GetMapping("/v1/policies/rate-limits/{id}/history")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> rateLimit(TenantKey caller, @PathVariable String id, Paging query) {
        return history(caller, ResourceType.POLICY, id, query);
    }

    private Page<AuditLog.Shown> history(TenantKey caller, ResourceType type, String id, Paging query) {
        Page<AuditLog.Shown> page = log.read(
                caller.tenantId(),
                new ListAuditEntries(caller.tenantId(), AuditFilter.about(type, id), true, query.page()));
        if (page.data().isEmpty() && query.page().cursor() == null) {
            throw Refusal.notFound(type.wireName().replace('_', ' '));
        }
        return page;
    }
}
