package dev.bursar.control.audit;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.audit.AuditEntry;
import dev.bursar.kernel.audit.AuditQuery.AuditFilter;
import dev.bursar.kernel.audit.AuditQuery.ExplainCall;
import dev.bursar.kernel.audit.AuditQuery.ListAuditEntries;
import dev.bursar.kernel.audit.CallExplanation;
import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.trace.CapturedContent;
import dev.bursar.kernel.usage.UsageFilter;
import dev.bursar.kernel.usage.UsageRecord;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/requests/{id}")
record RequestController(Queries queries, Documents documents) {
    /** @param denial set for a request that was refused, if that was recorded singly and the caller may read the audit log */
    record Explained(
            RequestId requestId,
            @Nullable UsageRecord call,
            CallExplanation.@Nullable Named apiKey,
            CallExplanation.@Nullable Named credential,
            List<CallExplanation.LimitEffect> limits,
            @Nullable AuditEntry denial) {}

    @GetMapping
    @Requires(Scope.LOGS_LIST)
    Explained explain(TenantKey caller, @PathVariable RequestId id) {
        AuditEntry denial = !caller.reach().equals(Owner.TENANT)
                        || !caller.access().rights().scopes().allow(Scope.AUDIT_LOGS_LIST)
                ? null
                : queries
                        .ask(new ListAuditEntries(
                                caller.tenantId(),
                                new AuditFilter(null, null, null, null, id.value(), ResourceType.ACCESS, null),
                                false,
                                new PageRequest(1, null)))
                        .data()
                        .stream()
                        .findFirst()
                        .orElse(null);
        return queries.find(new ExplainCall(
                        UsageFilter.within(caller.tenantId(), caller.reach()),
                        caller.access().sight(),
                        id))
                .map(booked ->
                        new Explained(id, booked.call(), booked.apiKey(), booked.credential(), booked.limits(), denial))
                .or(() -> Optional.ofNullable(denial)
                        .map(refused -> new Explained(id, null, null, null, List.of(), refused)))
                .orElseThrow(() -> Refusal.notFound("request"));
    }

    @GetMapping("/content")
    @Requires(Scope.CAPTURED_CONTENT_READ)
    CapturedContent content(TenantKey caller, @PathVariable String id) {
        return documents
                .get(caller.tenantId(), CapturedContent.documentOf(id))
                .map(json -> Json.STORAGE.readValue(json, CapturedContent.class))
                .filter(content -> caller.reach().contains(content.owner()))
                .orElseThrow(
                        () -> new Refusal(
                                ErrorCode.NOT_FOUND,
                                "No content is kept for this request. Capture is off unless the tenant sets capture_content_days, and it expires."));
    }
}
