package dev.bursar.control.audit;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.kernel.audit.AuditEntry;
import dev.bursar.kernel.audit.AuditQuery.AuditFilter;
import dev.bursar.kernel.audit.AuditQuery.ListAuditEntries;
import dev.bursar.kernel.audit.Origins;
import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.EventFamilies;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stored;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads the audit log, with the addresses that its reader may see. */
@Component
record AuditLog(Queries queries, Origins origins) {
    /** @param clientAddress null for what Bursar did itself, for the operator's in a tenant's log, and once it is erased */
    record Shown(@JsonUnwrapped AuditEntry entry, @Nullable String clientAddress) {}

    record Filter(
            @Nullable Instant from,
            @Nullable Instant to,
            @Nullable String type,
            @Nullable String actor,
            @Nullable String requestId,
            @Nullable ResourceType resourceType,
            @Nullable String resourceId,
            PageRequest page)
            implements QueryParameters {}

    Page<Shown> newestFirst(TenantId tenantId, TenantId reader, Filter query) {
        if (query.from() != null && query.to() != null && query.from().isAfter(query.to())) {
            throw Refusal.invalid("from", "must not be after to");
        }
        if (query.type() != null
                && EventFamilies.eventTypes().stream()
                        .noneMatch(
                                type -> type.getAnnotation(Stored.class).value().equals(query.type()))) {
            throw Refusal.invalid("type", "must be the name of an event, such as CredentialCreated or AccessDenied");
        }
        return read(
                reader,
                new ListAuditEntries(
                        tenantId,
                        new AuditFilter(
                                query.from(),
                                query.to(),
                                query.type(),
                                query.actor(),
                                query.requestId(),
                                query.resourceType(),
                                query.resourceId()),
                        false,
                        query.page()));
    }

    Page<Shown> read(TenantId reader, ListAuditEntries query) {
        Page<AuditEntry> page = queries.ask(query);
        Map<Alias, String> addresses = origins.read(
                reader,
                page.data().stream()
                        .flatMap(entry -> Stream.ofNullable(entry.origin()))
                        .distinct()
                        .toList());
        return page.map(entry -> new Shown(entry, entry.origin() == null ? null : addresses.get(entry.origin())));
    }
}
