package dev.bursar.kernel.tenant;

/** Tells caches when configuration changes, on this node or another. */
public interface ChangeFeed {
    interface Listener {
        /** For a change made on this node, this is called before the command returns. */
        void tenantChanged(TenantId tenantId);

        /** Changes may have been missed. */
        void anythingChanged();
    }

    void subscribe(Listener listener);

    /** Empties every node's caches. */
    void announceAll();

    /** While this is false, other nodes' changes do not arrive and no cache may be trusted. */
    boolean isLive();

    /**
     * The feed is the node's standing connection to its store, so this is also the health check.
     *
     * @throws Refusal if that connection is lost
     */
    void requireConnected();
}
