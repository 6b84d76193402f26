package dev.bursar.edge.memory;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.Requester;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The memory that is held for one purpose. A request has one lease, and that has children for the things that it needs
 * for a shorter time. Closing a lease releases its children too, and a closed one counts nothing more.
 */
public final class Lease implements Memory, AutoCloseable {

    /** A request has paid for this much in advance, so that a small call which was let in can also finish. */
    private static final int NEVER_REFUSED_BYTES = 8 * 1024;

    private final MemoryAccount account;
    private final Requester requester;
    private final @Nullable Lease parent;
    private final Lease root;
    private final boolean scratch;
    private final Queue<Held<?>> values = new ConcurrentLinkedQueue<>();

    // Both are guarded by the account.
    private long ownBytes;
    private boolean closed;

    /** With the children's. */
    private volatile long bytes;

    Lease(MemoryAccount account, Requester requester, @Nullable Lease parent, boolean scratch) {
        this.account = account;
        this.requester = requester;
        this.parent = parent;
        this.root = parent == null ? this : parent.root;
        this.scratch = scratch;
    }

    public Requester requester() {
        return requester;
    }

    public Lease child() {
        return new Lease(account, requester, this, false);
    }

    /** A child for short-lived work, such as the steps of a stream. What that charges to {@link Memory#RETAINED} goes to this lease. */
    public Lease scratch() {
        return new Lease(account, requester, this, true);
    }

    public long bytes() {
        return bytes;
    }

    /** Runs work with this lease as {@link Memory#CURRENT}. */
    public <T> T call(Supplier<T> work) {
        return ThreadCharges.call(this, scratch && parent != null ? parent : this, work);
    }

    @Override
    public void take(long more) {
        if (!tryTake(more)) {
            throw Refusal.overloaded();
        }
    }

    public boolean tryTake(long more) {
        synchronized (account) {
            boolean prepaid = parent != null && ownBytes + more <= NEVER_REFUSED_BYTES;
            if (!prepaid && isOpen() && !account.hasRoom(requester, root.bytes, more)) {
                return false;
            }
            add(more);
        }
        account.shrinkCache();
        return true;
    }

    /** Takes over bytes that exist already, and that another lease is about to release. It never refuses. */
    public void adopt(long more) {
        synchronized (account) {
            add(more);
        }
    }

    @Override
    public void release(long fewer) {
        synchronized (account) {
            add(-Math.min(fewer, ownBytes));
        }
    }

    public void releaseAllBut(long kept) {
        synchronized (account) {
            add(Math.min(0, kept - ownBytes));
        }
    }

    @Override
    public void close() {
        synchronized (account) {
            add(-bytes);
            closed = true;
        }
    }

    /** Lets go of each {@link Held} value that was made under this lease. */
    public void dropValues() {
        for (Held<?> value = values.poll(); value != null; value = values.poll()) {
            value.drop();
        }
    }

    /** Closes the lease and drops its values. */
    public void discard() {
        dropValues();
        close();
    }

    void tie(Held<?> value) {
        values.add(value);
    }

    private boolean isOpen() {
        return !closed && (parent == null || parent.isOpen());
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // The account's lock is held.
    private void add(long change) {
        if (change != 0 && isOpen()) {
            ownBytes += change;
            for (Lease lease = this; lease != null; lease = lease.parent) {
                lease.bytes += change;
            }
            account.add(requester, change);
        }
    }
}
