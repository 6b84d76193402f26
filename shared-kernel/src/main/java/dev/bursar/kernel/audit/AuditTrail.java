package dev.bursar.kernel.audit;

import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.tenant.TenantId;
import java.io.IOException;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/** Each tenant's hash chain over its events, and the checkpoints on it. All methods block. */
public interface AuditTrail {
    /**
     * @param events how many were checked
     * @param fault the first one; null if the chain is intact
     */
    record Verification(
            boolean intact,
            long events,
            long checkpoints,
            @Nullable Fault fault) {}

    /** @param position the event's in the store, if the fault is an event's */
    record Fault(long seq, @Nullable Long position, String detail) {}

    /**
     * Covers every event that was committed before this call.
     *
     * @throws Refusal if the chain contradicts the checkpoint before
     */
    Checkpoint checkpoint(TenantId tenantId);

    /** Newest first. */
    Page<Checkpoint> checkpoints(TenantId tenantId, PageRequest page);

    /** Writes the header, each event up to the checkpoint, and the checkpoint. */
    void export(Checkpoint upTo, Writer out) throws IOException;

    /** Hashes the stored events anew, and compares that with the chain and each checkpoint. */
    Verification verify(TenantId tenantId);
}
