package dev.bursar.kernel.audit;

import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** Keeps clients' addresses as personal data: the operator's under the platform's key, and all others under their tenant's. */
public final class Origins implements AutoCloseable {
    private static final String HOLDER = "origin";
    private static final long LONGEST_WAIT_SECONDS = 2;

    private final PersonalData people;
    private final BoundedPool keepers = new BoundedPool("origin", 4, 100);

    public Origins(PersonalData people) {
        this.people = people;
    }

    /** Blocks, but not for long. If the vault cannot take the address, the stamp goes without: a revocation must not depend on a key service. */
    public Stamp mark(Stamp stamp, String address) {
        TenantId keeper = stamp.actor().equals(Actor.OPERATOR) ? TenantId.PLATFORM : stamp.tenantId();
        try {
            Executor inTurn =
                    keepers.sharedBy(new Requester(keeper, stamp.actor().value()));
            return CompletableFuture.supplyAsync(() -> stamp.from(people.keep(keeper, HOLDER, address)), inTurn)
                    .orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException | RejectedExecutionException unavailable) {
            return stamp;
        }
    }

    /** Leaves out what has been erased, or is under another's key. */
    public Map<Alias, String> read(TenantId reader, List<Alias> origins) {
        return people.read(reader, origins);
    }

    @Override
    public void close() {
        keepers.close();
    }
}
