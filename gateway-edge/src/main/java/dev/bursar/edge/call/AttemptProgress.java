package dev.bursar.edge.call;

import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.metering.UsageMeter;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/** How far one attempt has got. Once it is closed, its request can no longer be sent. */
final class AttemptProgress {
    private static final Duration JUST_NOW = Duration.ofSeconds(2);
    /** More than an error page, or the spaces that some providers send to keep a connection open. */
    private static final int SURELY_A_RESPONSE_BYTES = 64 * 1024;

    private final UsageMeter meter;
    private Stage reached = Stage.UNSENT;
    private long sentAtNanos;
    private long receivedBytes;
    private int refusedWith;
    private boolean closed;

    AttemptProgress(UsageMeter meter) {
        this.meter = meter;
    }

    /** @throws CancellationException if the attempt has been booked as unsent */
    synchronized void sending() {
        if (closed) {
            throw new CancellationException("The call has ended");
        }
        reached = Stage.SENT;
        sentAtNanos = System.nanoTime();
    }

    synchronized void refused(int status) {
        reached = Stage.REFUSED;
        refusedWith = status;
    }

    synchronized void received(int bytes) {
        receivedBytes += bytes;
    }

    synchronized void completed() {
        reached = Stage.COMPLETE;
    }

    synchronized Stage close() {
        closed = true;
        return stage();
    }

    /** 0 unless the provider answered with an error status. */
    synchronized int refusedWith() {
        return refusedWith;
    }

    /** Of an unstreamed response. */
    synchronized long receivedBytes() {
        return receivedBytes;
    }

    synchronized boolean isFlowing() {
        return stage().compareTo(Stage.PRODUCING) >= 0 || receivedBytes > SURELY_A_RESPONSE_BYTES;
    }

    synchronized Stage stage() {
        if (reached != Stage.SENT) {
            return reached;
        }
        if (meter.hasOutput()) {
            return Stage.PRODUCING;
        }
        if (meter.hasBegun() || receivedBytes > SURELY_A_RESPONSE_BYTES) {
            return Stage.BEGUN;
        }
        return System.nanoTime() - sentAtNanos < JUST_NOW.toNanos() ? Stage.JUST_SENT : Stage.SENT;
    }
}
