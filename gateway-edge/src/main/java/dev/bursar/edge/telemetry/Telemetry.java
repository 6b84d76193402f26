package dev.bursar.edge.telemetry;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.protocol.CallKind;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.node.Variables;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a call is reported once it has ended: metrics, spans, and captured content. None of it can fail or slow a call. */
public final class Telemetry implements NodePart {
    /** A span without content needs only a stream's id and model, which come first. */
    private static final int STREAM_START = 4 * 1024;

    private final CallMetrics metrics;
    private final ContentCapture capture;
    private final Optional<SpanExport> spans;
    private final Clock clock;

    public Telemetry(
            ContentCapture capture, Variables variables, MemoryAccount memory, MeterRegistry meters, Clock clock) {
        this.metrics = new CallMetrics(meters);
        this.capture = capture;
        this.spans = OtlpSettings.exportFor(variables, memory, meters, clock);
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
        private Excerpt request = Excerpt.NONE;
        private Excerpt answer = Excerpt.NONE;
        private Excerpt answerForSpan = Excerpt.NONE;
        private @Nullable Gathered gathered;
        private boolean captured;
        private long firstFrameMs = -1;
        private @Nullable EndedCall ended;

        private Watch(Exchange exchange, Caller caller, Call call) {
            this.exchange = exchange;
            this.caller = caller;
            this.call = call;
        }

        /** The request has passed its guardrails. One that they block is never kept. */
        public synchronized void admitted(Incoming incoming) {
            captured = ContentCapture.isOn(caller, exchange);
            if (captured || spans.isPresent()) {
                Lease lease = exchange.memory().newLease();
                request = incoming.formType() == null ? Excerpt.of(incoming.body(), lease) : Excerpt.NONE;
                gathered = new Gathered(lease, captured || !call.streamed() ? Excerpt.MOST_BYTES : STREAM_START);
            }
        }

        public synchronized void sent(byte[] piece) {
            if (firstFrameMs < 0 && call.streamed()) {
                firstFrameMs = exchange.elapsedMillis();
            }
            if (gathered != null && CallKind.of(call.endpoint()) != CallKind.SPEECH) {
                gathered.add(piece);
            }
        }

        public synchronized void delivered() {
            if (gathered != null) {
                answer = gathered.finish();
                answerForSpan = answer.isWhole() || spans.isEmpty() ? answer : gathered.withEnding();
                gathered = null;
                report();
            }
        }

        /** One attempt's charge, which counts for its own provider. */
        public void charged(String provider, Charge charge) {
            metrics.addUsage(provider, charge.amounts());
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
                spans.ifPresent(export ->
                        export.send(done, done.route() == null ? Excerpt.NONE : request, answerForSpan, captured));
            }
        }
    }
}
