package dev.bursar.query.chain;

import dev.bursar.kernel.audit.AuditTrail;
import dev.bursar.kernel.audit.ChainFormat;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.ProjectionProgress;
import dev.bursar.query.view.Cursors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

public record ChainTrail(
        ChainProjection chain, Checkpoints checkpoints, ChainReader reader, ProjectionProgress progress)
        implements AuditTrail {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);
    private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

    @Override
    public Checkpoint checkpoint(TenantId tenantId) {
        catchUp();
        return checkpoints
                .signHead(tenantId)
                .orElseThrow(
                        () -> new Refusal(
                                ErrorCode.AUDIT_CHAIN_BROKEN,
                                "The chain contradicts its last checkpoint, so Bursar signs no new one. GET /v1/audit/verify says where."));
    }

    @Override
    public Page<Checkpoint> checkpoints(TenantId tenantId, PageRequest page) {
        return Page.of(
                checkpoints.newestFirst(
                        tenantId, page.cursor() == null ? Long.MAX_VALUE : Cursors.number(page), page.rowsToRead()),
                page,
                last -> Long.toString(last.seq()));
    }

    /** The hashes are the stored ones, so an event that was altered or deleted here fails in the export too. */
    @Override
    public void export(Checkpoint upTo, Writer out) throws IOException {
        out.write(ChainFormat.header(upTo.tenantId()) + "\n");
        try {
            reader.walk(upTo.tenantId(), upTo.seq(), linked -> {
                EventLog.Entry event = linked.event();
                if (event != null) {
                    writeLine(
                            out,
                            ChainFormat.line(
                                    linked.link().hash(),
                                    ChainFormat.body(linked.link().seq(), event)));
                }
                return true;
            });
        } catch (UncheckedIOException clientLeft) {
            throw clientLeft.getCause();
        }
        out.write(upTo.line() + "\n");
    }

    @Override
    public Verification verify(TenantId tenantId) {
        catchUp();
        long signed = checkpoints.newestFirst(tenantId, Long.MAX_VALUE, 1).stream()
                .mapToLong(Checkpoint::seq)
                .findFirst()
                .orElse(1);
        long lastSeq = Math.max(signed, reader.headOf(tenantId).map(Link::seq).orElse(0L));
        ChainCheck check = new ChainCheck(tenantId, checkpoints);
        reader.walk(tenantId, lastSeq, check);
        return check.result(lastSeq);
    }

    private static void writeLine(Writer out, String line) {
        try {
            out.append(line).append('\n');
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void catchUp() {
        long head = progress.headPosition();
        long deadline = System.nanoTime() + LONGEST_WAIT.toNanos();
        while (chain.position() < head) {
            if (System.nanoTime() - deadline > 0) {
                throw Refusal.retryAfter(
                        LONGEST_WAIT, ErrorCode.OVERLOADED, "The audit chain has not caught up with the events yet.");
            }
            if (chain.advance() == 0) {
                LockSupport.parkNanos(POLL_INTERVAL.toNanos());
            }
        }
    }
}
