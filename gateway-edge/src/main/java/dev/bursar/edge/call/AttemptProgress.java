package dev.bursar.edge.call;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.provider.ProviderResponse;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.regex.Pattern;

/** How far one attempt has got. Once it is closed, its request can no longer be sent. */
public final class AttemptProgress {
    private static final Duration JUST_NOW = Duration.ofSeconds(2);
    /** More than an error page, or the spaces that some providers send to keep a connection open. */
    private static final int SURELY_A_RESPONSE_BYTES = 64 * 1024;

    private static final Pattern JSON_OPENING = Pattern.compile("\\[?\\{\"");
    private static final int OPENING_LENGTH = 3;
    private static final Pattern STREAM_TYPE = Pattern.compile(".*event-?stream.*");

    private final UsageMeter meter;
    private final StringBuilder opening = new StringBuilder();
    private Stage reached = Stage.UNSENT;
    private long sentAtNanos;
    private long receivedBytes;
    private int refusedWith;
    private boolean closed;

    public AttemptProgress(UsageMeter meter) {
        this.meter = meter;
    }

    /** @throws CancellationException if the attempt has been booked as unsent */
    public synchronized void sending() {
        if (closed) {
            throw new CancellationException("The call has ended");
        }
        reached = Stage.SENT;
        sentAtNanos = System.nanoTime();
        opening.setLength(0);
    }

    /** Read the result in place of the given response. */
    public synchronized ProviderResponse watch(ProviderResponse response) {
        if (!response.isOk()) {
            reached = Stage.REFUSED;
            refusedWith = response.status();
            return response;
        }
        if (STREAM_TYPE
                .matcher(requireNonNullElse(response.headers().get("content-type"), ""))
                .matches()) {
            reached = Stage.BEGUN;
            return response;
        }
        return new ProviderResponse(
                response.status(), response.headers(), response.body().doOnNext(this::sniff));
    }

    /** JSON with something in it is the provider's work even if it cannot be read. A web page comes from a wrong URL or a proxy. */
    private synchronized void sniff(byte[] chunk) {
        for (int index = 0; index < chunk.length && opening.length() < OPENING_LENGTH; index++) {
            if (chunk[index] > ' ') {
                opening.append((char) chunk[index]);
            }
        }
        if (reached == Stage.SENT && JSON_OPENING.matcher(opening).lookingAt()) {
            reached = Stage.BEGUN;
        }
    }

    synchronized void received(int bytes) {
        receivedBytes += bytes;
    }

    public synchronized void completed() {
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

    public synchronized Stage stage() {
        if (reached != Stage.SENT && reached != Stage.BEGUN) {
            return reached;
        }
        if (meter.hasOutput()) {
            return Stage.PRODUCING;
        }
        if (reached == Stage.BEGUN || meter.hasBegun() || receivedBytes > SURELY_A_RESPONSE_BYTES) {
            return Stage.BEGUN;
        }
        return System.nanoTime() - sentAtNanos < JUST_NOW.toNanos() ? Stage.JUST_SENT : Stage.SENT;
    }
}
