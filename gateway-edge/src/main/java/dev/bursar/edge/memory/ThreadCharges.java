package dev.bursar.edge.memory;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The leases of the work that runs on a thread. */
public final class ThreadCharges {

    private static final ThreadLocal<@Nullable ThreadCharges> RUNNING = new ThreadLocal<>();

    private final Batch retained;
    private Batch current;

    private ThreadCharges(Lease current, Lease retained) {
        this.current = new Batch(current);
        this.retained = new Batch(retained);
    }

    static <T> T call(Lease current, Lease retained, Supplier<T> work) {
        ThreadCharges outer = RUNNING.get();
        ThreadCharges charges = new ThreadCharges(current, retained);
        RUNNING.set(charges);
        try {
            T result = work.get();
            charges.current.post();
            charges.retained.post();
            return result;
        } finally {
            RUNNING.set(outer);
        }
    }

    /** Charges all that this work allocates to {@link Memory#RETAINED}. */
    public static <T> T retaining(Supplier<T> work) {
        ThreadCharges charges = RUNNING.get();
        if (charges == null) {
            return work.get();
        }
        Batch before = charges.current;
        charges.current = charges.retained;
        try {
            return work.get();
        } finally {
            charges.current = before;
        }
    }

    static void tie(Held<?> value) {
        ThreadCharges charges = RUNNING.get();
        if (charges != null) {
            charges.current.lease.tie(value);
        }
    }

    record View(boolean retained) implements Memory {

        @Override
        public void take(long bytes) {
            ThreadCharges charges = RUNNING.get();
            if (charges != null) {
                (retained ? charges.retained : charges.current).add(bytes);
            }
        }

        @Override
        public void release(long bytes) {
            take(-bytes);
        }
    }

    /** A tree charges for each of its nodes, which is too often to take the account's lock. */
    private static final class Batch {

        private static final int MAX_PENDING_BYTES = 8 * 1024;

        private final Lease lease;
        private long pending;

        Batch(Lease lease) {
            this.lease = lease;
        }

        void add(long bytes) {
            pending += bytes;
            if (Math.abs(pending) > MAX_PENDING_BYTES) {
                post();
            }
        }

        void post() {
            long bytes = pending;
            pending = 0;
            if (bytes > 0) {
                lease.take(bytes);
            } else if (bytes < 0) {
                lease.release(-bytes);
            }
        }
    }
}
