package dev.bursar.query.chain;

import dev.bursar.kernel.audit.AuditTrail;
import dev.bursar.kernel.audit.AuditTrail.Fault;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.tenant.TenantId;
import java.security.PublicKey;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Follows one tenant's chain to its first fault. */
final class ChainCheck implements Predicate<ChainReader.Linked> {
    private final TenantId tenantId;
    private final Checkpoints checkpoints;
    private final PublicKey key;
    private Link previous;
    private Optional<Checkpoint> next;
    private long checked;
    private @Nullable Fault fault;

    ChainCheck(TenantId tenantId, Checkpoints checkpoints) {
        this.tenantId = tenantId;
        this.checkpoints = checkpoints;
        this.key = checkpoints.publicKey();
        this.previous = Link.before(tenantId);
        this.next = checkpoints.after(tenantId, 0);
    }

    @Override
    public boolean test(ChainReader.Linked linked) {
        Link link = linked.link();
        EventLog.Entry event = linked.event();
        if (link.seq() != previous.seq() + 1) {
            fault = new Fault(previous.seq() + 1, null, "This link is missing from the chain. Rebuild audit_chain.");
        } else if (event == null) {
            fault = new Fault(link.seq(), link.position(), "The event was deleted.");
        } else if (!previous.next(event).equals(link)) {
            fault = new Fault(link.seq(), link.position(), "The event, or its link, was altered.");
        } else {
            previous = link;
            next.filter(checkpoint -> checkpoint.seq() == link.seq()).ifPresent(this::compareWith);
        }
        return fault == null;
    }

    /** @param lastSeq how far the chain is known to have gone */
    AuditTrail.Verification result(long lastSeq) {
        if (fault == null && previous.seq() < lastSeq) {
            fault = new Fault(previous.seq() + 1, null, "The chain ends here, but once had " + lastSeq + " events.");
        }
        return new AuditTrail.Verification(fault == null, previous.seq(), checked, fault);
    }

    private void compareWith(Checkpoint checkpoint) {
        if (!checkpoint.isSignedBy(key)) {
            fault = new Fault(checkpoint.seq(), null, "The checkpoint's signature is not valid.");
        } else if (!checkpoint.hash().equals(previous.hash())) {
            fault = new Fault(
                    checkpoint.seq(),
                    null,
                    "Events since the checkpoint before were rewritten together with their links.");
        } else {
            checked++;
            next = checkpoints.after(tenantId, checkpoint.seq());
        }
    }
}
