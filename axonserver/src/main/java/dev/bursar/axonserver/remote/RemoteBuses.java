package dev.bursar.axonserver.remote;

import static java.util.Objects.requireNonNull;

import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LedgerRouting;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.message.RecordEvent;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.axonframework.axonserver.connector.command.AxonServerCommandBus;
import org.axonframework.axonserver.connector.query.AxonServerQueryBus;
import org.axonframework.commandhandling.CommandResultMessage;
import org.axonframework.commandhandling.GenericCommandMessage;
import org.axonframework.commandhandling.SimpleCommandBus;
import org.axonframework.commandhandling.callbacks.FutureCallback;
import org.axonframework.messaging.GenericMessage;
import org.axonframework.messaging.responsetypes.ResponseTypes;
import org.axonframework.messaging.unitofwork.CurrentUnitOfWork;
import org.axonframework.messaging.unitofwork.UnitOfWork;
import org.axonframework.queryhandling.GenericQueryMessage;
import org.axonframework.queryhandling.QueryResponseMessage;
import org.axonframework.queryhandling.SimpleQueryBus;
import org.jspecify.annotations.Nullable;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Sends commands and queries through Axon Server, which takes all of a tenant's commands to one node. What is sent from
 * inside a transaction stays on this node, since it must see that transaction's writes.
 */
public final class RemoteBuses implements LedgerRouting, NodePart {
    private static final String COMMAND = "bursar.command";
    private static final String LEDGER = "bursar.ledger";
    private static final String QUERY = "bursar.query";
    private static final String TENANT = "tenant";
    private static final long LONGEST_WAIT_SECONDS = 20;
    private static final int MOST_WAITING = 100_000;

    private final AxonServerCommandBus commandBus;
    private final AxonServerQueryBus queryBus;
    private final Commands localCommands;
    private final Queries localQueries;
    private final PostgresChangeFeed changes;
    /** The connector can block, and ledger commands come from event loops. One thread keeps them in order. */
    private final Executor ledgerSender = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(MOST_WAITING),
            new CustomizableThreadFactory("ledger-sender-"));

    private volatile @Nullable LedgerGateway localLedger;

    public RemoteBuses(AxonServerLink link, Commands localCommands, Queries localQueries, PostgresChangeFeed changes) {
        this.localCommands = localCommands;
        this.localQueries = localQueries;
        this.changes = changes;
        this.commandBus = AxonServerCommandBus.builder()
                .axonServerConnectionManager(link.connections())
                .configuration(link.configuration())
                .localSegment(SimpleCommandBus.builder().build())
                .serializer(Parcels.SERIALIZER)
                .routingStrategy(command -> String.valueOf(command.getMetaData().get(TENANT)))
                .build();
        SimpleQueryBus arrivals = SimpleQueryBus.builder().build();
        this.queryBus = AxonServerQueryBus.builder()
                .axonServerConnectionManager(link.connections())
                .configuration(link.configuration())
                .localSegment(arrivals)
                .updateEmitter(arrivals.queryUpdateEmitter())
                .messageSerializer(Parcels.SERIALIZER)
                .genericSerializer(Parcels.SERIALIZER)
                .build();
    }

    public void send(Command command) {
        if (TransactionSynchronizationManager.isActualTransactionActive() || !Parcels.canTravel(command.getClass())) {
            localCommands.send(command);
            return;
        }
        try {
            await(dispatch(COMMAND, command.stamp().tenantId(), Parcels.pack(command)))
                    .unlessRefused();
        } finally {
            // The next request to this node must see the change, whichever node has made it.
            if (!(command instanceof RecordEvent)) {
                changes.deliver(command.stamp().tenantId());
            }
        }
    }

    public Queries queries() {
        return this::ask;
    }

    private <R> R ask(Query<R> query) {
        return TransactionSynchronizationManager.isActualTransactionActive()
                ? localQueries.ask(query)
                : Parcels.unpackAnswer(query, await(query(Parcels.pack(query))));
    }

    /** A command that gets no reply goes to this node's own writer, which retries what must not be lost. Repeats are harmless. */
    @Override
    public LedgerGateway around(LedgerGateway local) {
        localLedger = local;
        return command -> CompletableFuture.completedFuture(command)
                .thenComposeAsync(sent -> dispatch(LEDGER, sent.stamp().tenantId(), Parcels.pack(sent)), ledgerSender)
                .thenApply(reply -> Parcels.unpack(reply, LedgerReply.class))
                .exceptionallyCompose(failure -> local.send(command));
    }

    @Override
    public Stage stage() {
        return Stage.ROUTING;
    }

    @Override
    public void start() {
        commandBus.start();
        queryBus.start();
        commandBus.subscribe(
                COMMAND,
                message -> handle(message.getPayload(), parcel -> {
                    localCommands.send(Parcels.unpack(parcel, Command.class));
                    return Parcel.EMPTY;
                }));
        commandBus.subscribe(
                LEDGER,
                message -> handle(
                        message.getPayload(),
                        parcel -> Parcels.pack(await(requireNonNull(localLedger)
                                .send(Parcels.unpack(parcel, LedgerCommand.class))
                                .copy()))));
        queryBus.subscribe(
                QUERY,
                Parcel.class,
                message -> handle(message.getPayload(), parcel -> {
                    Query<?> query = Parcels.unpack(parcel, Query.class);
                    return Parcels.packAnswer(query, localQueries.ask(query));
                }));
        if (!AxonServerLink.comesTrue(this::isReachable)) {
            throw new StartupFailure("Axon Server has not accepted Bursar's handlers. Check the roles of its token.");
        }
    }

    @Override
    public void stop() {
        commandBus.disconnect().join();
        queryBus.disconnect();
    }

    /** The work runs outside the unit of work that delivered it, which would otherwise take its events along until it ends. */
    private static Parcel handle(Object payload, UnaryOperator<Parcel> work) {
        Parcel parcel = (Parcel) payload;
        UnitOfWork<?> delivery = CurrentUnitOfWork.get();
        CurrentUnitOfWork.clear(delivery);
        try {
            return parcel.equals(Parcel.EMPTY) ? parcel : Parcel.outcomeOf(() -> work.apply(parcel));
        } finally {
            CurrentUnitOfWork.set(delivery);
        }
    }

    private boolean isReachable() {
        return CompletableFuture.allOf(dispatch(COMMAND, TenantId.PLATFORM, Parcel.EMPTY), query(Parcel.EMPTY))
                .handle((done, failure) -> failure == null)
                .join();
    }

    private CompletableFuture<Parcel> dispatch(String name, TenantId tenantId, Parcel parcel) {
        FutureCallback<Parcel, Parcel> reply = new FutureCallback<>();
        commandBus.dispatch(
                new GenericCommandMessage<>(new GenericMessage<>(parcel, Map.of(TENANT, tenantId.value())), name),
                reply);
        return reply.<Parcel>thenApply(CommandResultMessage::getPayload)
                .orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS);
    }

    private CompletableFuture<Parcel> query(Parcel parcel) {
        return queryBus.query(new GenericQueryMessage<>(parcel, QUERY, ResponseTypes.instanceOf(Parcel.class)))
                .thenApply(QueryResponseMessage::getPayload)
                .orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS);
    }

    private static <T> T await(CompletableFuture<T> reply) {
        try {
            return reply.orTimeout(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS).join();
        } catch (CompletionException failure) {
            throw Causes.find(failure, Refusal.class)
                    .orElseGet(() -> Refusal.retryAfter(
                            Duration.ofSeconds(1),
                            ErrorCode.STORE_UNAVAILABLE,
                            "Bursar got no answer through Axon Server."));
        }
    }
}
