package dev.bursar.edge.telemetry;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.node.Variables;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.ByteArrayOutputStream;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Where a call is reported once it has ended: metrics, spans, and captured content. None of it can fail or slow a call. */
public final class Telemetry implements NodePart {
    private final CallMetrics metrics;
    private final ContentCapture capture;
    private final Optional<SpanExport> spans;
    private final Clock clock;
    private final Semaphore answerBytes = new Semaphore(Backlog.shareOfHeap());

    public Telemetry(ContentCapture capture, Variables variables, MeterRegistry meters, Clock clock) {
        this.metrics = new CallMetrics(meters);
        this.capture = capture;
        this.spans = OtlpSettings.exportFor(variables, meters, clock);
        this.clock = clock;
    }

    public Watch watch(Exchange exchange, Caller caller, Call call) {
        return new Watch(exchange, caller, call);
    }

    @Override
    public Stage stage() {
        return Stage.ROUTING;
    }

    @Override
    public void start() {}

    @Override
    public void stop() throws InterruptedException {
        capture.finish();
        if (spans.isPresent()) {
            spans.get().finish();
        }
    }

    /** Follows one call. It is reported once it is booked and, if its content is wanted, delivered; those come in either order. */
    public final class Watch {
        private final Exchange exchange;
        private final Caller caller;
        private final Call call;
        private Excerpt request = Excerpt.LOST;
        private Excerpt answer = Excerpt.LOST;
        private @Nullable ByteArrayOutputStream gathered;
        private boolean cut;
        private boolean captured;
        private long firstFrameMs = -1;
        private @Nullable EndedCall ended;

        private Watch(Exchange exchange, Caller caller, Call call) {
            this.exchange = exchange;
            this.caller = caller;
            this.call = call;
        }

        /** The request has passed its guardrails. One that they block is never kept. */
        public synchronized void admitted(byte[] body) {
            captured = ContentCapture.isOn(caller, exchange);
            if (captured || spans.isPresent()) {
                request = Excerpt.of(body);
                gathered = new ByteArrayOutputStream();
            }
        }

        public synchronized void sent(byte[] piece) {
            if (firstFrameMs < 0 && call.streamed()) {
                firstFrameMs = exchange.elapsedMillis();
            }
            if (gathered != null && !cut) {
                int taken = Math.min(piece.length, Excerpt.MOST_BYTES - gathered.size());
                boolean hasRoom = answerBytes.tryAcquire(taken);
                gathered.write(piece, 0, hasRoom ? taken : 0);
                cut = !hasRoom || taken < piece.length;
            }
        }

        public synchronized void delivered() {
            if (gathered != null) {
                answerBytes.release(gathered.size());
                answer = new Excerpt(gathered.toByteArray(), !cut);
                gathered = null;
                report();
            }
        }

        /** Only the first ending counts, as in the ledger. */
        public synchronized void booked(Outcome outcome, @Nullable Route route, @Nullable Charge charge) {
            if (ended == null) {
                ended = new EndedCall(
                        caller.access().tenantId(), exchange.id(), call, clock.instant(), outcome, route, charge);
                metrics.record(ended, firstFrameMs);
                report();
            }
        }

        private void report() {
            EndedCall done = ended;
            if (done != null && gathered == null) {
                if (captured && done.route() != null) {
                    capture.keep(caller, done.requestId().value(), request, answer);
                }
                spans.ifPresent(export -> export.send(done, request, answer, captured));
            }
        }
    }
}
