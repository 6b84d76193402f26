package dev.bursar.control.audit;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.web.LongWork;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.audit.AuditKey;
import dev.bursar.kernel.audit.AuditTrail;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.web.Pem;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import org.springframework.http.HttpHeaders;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Under the operator's path, these are about the platform's own events. */
@RestController
@RequestMapping({"/v1/audit", "/v1/operator/audit"})
record AuditController(AuditLog log, AuditTrail trail, AuditKey key, LongWork longWork) {
    @GetMapping("/log")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<AuditLog.Shown> list(TenantKey caller, AuditLog.Filter query) {
        return log.newestFirst(caller.tenantId(), caller.tenantId(), query);
    }

    @GetMapping("/export")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    void export(TenantKey caller, NoParameters query, HttpServletResponse response) throws IOException {
        longWork.stream(caller.tenantId(), () -> {
            Checkpoint checkpoint = trail.checkpoint(caller.tenantId());
            response.setContentType("application/x-ndjson");
            response.setHeader(
                    HttpHeaders.CONTENT_DISPOSITION, "attachment; filename=audit-" + caller.tenantId() + ".jsonl");
            Writer out = new OutputStreamWriter(response.getOutputStream(), UTF_8);
            trail.export(checkpoint, out);
            out.flush();
        });
    }

    @GetMapping("/public-key")
    @Requires(Scope.AUDIT_LOGS_LIST)
    void publicKey(HttpServletResponse response) throws IOException {
        String pem = Pem.of(key.pair().getPublic());
        response.setContentType("application/x-pem-file");
        response.getOutputStream().write(pem.getBytes(US_ASCII));
    }

    @GetMapping("/verify")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    AuditTrail.Verification verify(TenantKey caller, NoParameters query) {
        return longWork.run(caller.tenantId(), () -> trail.verify(caller.tenantId()));
    }

    @GetMapping("/checkpoints")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Page<Checkpoint> checkpoints(TenantKey caller, Paging query) {
        return trail.checkpoints(caller.tenantId(), query.page());
    }

    /** It covers all events so far, and is signed now if need be. */
    @GetMapping("/checkpoints/current")
    @Requires(value = Scope.AUDIT_LOGS_LIST, tenantWide = true)
    Checkpoint current(TenantKey caller) {
        return longWork.run(caller.tenantId(), () -> trail.checkpoint(caller.tenantId()));
    }

    /** So that a filter is refused, and not silently passed over. */
    record NoParameters() implements QueryParameters {}
}
