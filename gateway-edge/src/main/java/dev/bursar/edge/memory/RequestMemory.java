package dev.bursar.edge.memory;

/** One request's leases, by how long each is needed. */
public final class RequestMemory implements AutoCloseable {
    private final Lease root;
    private final Lease body;
    private final Lease work;
    private volatile Lease attempt;
    private volatile Lease draft;
    private volatile Lease outbound;

    public RequestMemory(Lease root) {
        this.root = root;
        this.body = root.child();
        this.work = root.child();
        this.attempt = root.child();
        this.draft = attempt.scratch();
        this.outbound = attempt.child();
    }

    /** For something with a life of its own. It ends with the request at the latest. */
    public Lease newLease() {
        return root.child();
    }

    /** For the bytes of the request's body. */
    public Lease body() {
        return body;
    }

    /** For what stays until the request ends. */
    public Lease work() {
        return work;
    }

    /**
     * For preparing an attempt at a provider, which ends the one before. What this charges to {@link Memory#RETAINED}
     * outlasts the prompt.
     */
    public Lease nextAttempt() {
        outbound.discard();
        draft.discard();
        attempt.close();
        attempt = root.child();
        draft = attempt.scratch();
        outbound = attempt.child();
        return draft;
    }

    /** For the body that the present attempt sends. */
    public Lease outbound() {
        return outbound;
    }

    /** For an unstreamed answer to the present attempt. */
    public Lease answer() {
        return attempt.child();
    }

    /** Releases every form of the prompt. No further attempt is possible. */
    public void releasePrompt() {
        outbound.discard();
        draft.discard();
        work.dropValues();
        body.discard();
    }

    @Override
    public void close() {
        root.close();
    }
}
