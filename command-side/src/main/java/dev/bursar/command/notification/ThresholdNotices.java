package dev.bursar.command.notification;

import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitQuery.Crossing;
import dev.bursar.kernel.limit.LimitQuery.ListCrossingsAfter;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/**
 * Turns the ledger's crossings of alert levels into notifications. The ledger's events are not on the bus, so this
 * follows them with a cursor of its own, which moves in the transaction that fills the outbox.
 */
public final class ThresholdNotices implements Runnable {
    private final Outbox outbox;
    private final Queries queries;
    private final JdbcClient jdbc;
    private final TransactionTemplate transactions;

    /** A policy can have a great many groups. */
    private final Throttle<LimitId> floods;

    ThresholdNotices(Outbox outbox, Queries queries, JdbcClient jdbc, TransactionTemplate transactions, Clock clock) {
        this.outbox = outbox;
        this.queries = queries;
        this.jdbc = jdbc;
        this.transactions = transactions;
        this.floods = new Throttle<>(20, Duration.ofHours(1), clock);
    }

    @Override
    public void run() {
        List<Crossing> crossings =
                queries.ask(new ListCrossingsAfter(jdbc.sql("select position from notification_cursor")
                        .query(Long.class)
                        .single()));
        for (Crossing crossing : crossings) {
            transactions.executeWithoutResult(status -> {
                boolean first = jdbc.sql("update notification_cursor set position = :to where position < :to")
                                .param("to", crossing.position())
                                .update()
                        == 1;
                LimitView limit = crossing.limit();
                if (first && limit != null && floods.admit(limit.id())) {
                    outbox.add(
                            Wording.threshold(crossing.event(), limit),
                            Long.toString(crossing.position()),
                            concerned(crossing.event().stamp().tenantId(), limit.settings()));
                }
            });
        }
    }

    private Recipients.Also concerned(TenantId tenantId, LimitSettings limit) {
        Optional<ApiKeyView> key = limit.ownerType() == OwnerType.API_KEY
                ? queries.find(new GetApiKey(tenantId, new ApiKeyId(limit.ownerId())))
                : Optional.empty();
        return new Recipients.Also(
                limit.within().memberId(),
                key.map(found -> found.settings().alertRecipients()).orElse(List.of()));
    }
}
