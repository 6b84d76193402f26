package dev.bursar.edge.telemetry;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.trace.CapturedContent;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;

/** Keeps prompts and answers for tenants that ask for it: encrypted, outside the events, and for a limited time. */
public final class ContentCapture {
    private final Documents documents;
    private final Backlog backlog;

    public ContentCapture(Documents documents, MemoryAccount memory, MeterRegistry meters, Clock clock) {
        this.documents = documents;
        this.backlog = new Backlog("capture", memory, meters, clock);
    }

    public static boolean isOn(Caller caller, Exchange exchange) {
        return daysFor(caller) > 0 && !"false".equalsIgnoreCase(exchange.bursarHeader("debug"));
    }

    public void keep(Caller caller, String requestId, Excerpt request, Excerpt answer) {
        Access access = caller.access();
        Duration lifetime = Duration.ofDays(daysFor(caller));
        backlog.offer(
                access.tenantId(),
                request,
                answer,
                () -> documents.put(
                        access.tenantId(),
                        CapturedContent.documentOf(requestId),
                        Json.STORAGE.writeValueAsBytes(new CapturedContent(
                                access.owner(),
                                request.text(),
                                answer.text(),
                                !request.isWhole() || !answer.isWhole())),
                        lifetime));
    }

    void finish() throws InterruptedException {
        backlog.finish();
    }

    private static int daysFor(Caller caller) {
        return caller.tenant().view().settings().captureContentDays();
    }
}
