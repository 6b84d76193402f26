package dev.bursar.axonserver.remote;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.axonserver.eventstore.PostgresChangeFeed;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetKeyHolder;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetTenantsOfKeys;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.Claim;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LedgerRouting;
import dev.bursar.kernel.member.MemberQuery.GetMember;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.DryRun;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.message.RecordEvent;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.node.BoundedPool;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatformSetup;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantQuery.ListExistingTenants;
import dev.bursar.kernel.tenant.TenantQuery.ListTenantsOfIssuers;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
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
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Sends commands and queries through Axon Server, which takes all of a tenant's commands to one node. What is sent from
 * inside a transaction stays on this node, since it must see that transaction's writes. Edge nodes take the ledger's commands, and control nodes the rest.
 */
public final class RemoteBuses implements LedgerRouting, NodePart {
    private static final String COMMAND = "bursar.command";
    private static final String LEDGER = "bursar.ledger";
    private static final String QUERY = "bursar.query";
    private static final String TENANT = "tenant";
    private static final long LONGEST_WAIT_SECONDS = 20;
    private static final int MOST_WAITING = 100_000;

    /** Calls wait for these, so they must not queue behind reports. Every node has the views. */
    private static final Set<Class<?>> CALL_PATH = Set.of(
            GetTenantsOfKeys.class,
            ListExistingTenants.class,
            ListTenantsOfIssuers.class,
            GetKeyHolder.class,
            GetTenant.class,
            GetTenantSetup.class,
            GetPlatformSetup.class,
            GetMember.class);

    private final AxonServerCommandBus commandBus;
    private final AxonServerQueryBus queryBus;
    private final Roles roles;
    private final Map<RequestId, CompletableFuture<LedgerReply>> latestOfCall = new ConcurrentHashMap<>();
    private final Commands localCommands;
    private final Queries localQueries;
    private final PostgresChangeFeed changes;
    /** The connector can block, and ledger commands come from event loops. */
    private final Executor ledgerSender = new BoundedPool("ledger-sender", 1, MOST_WAITING);

    private volatile @Nullable LedgerGateway localLedger;

    public RemoteBuses(
            AxonServerLink link,
            Roles roles,
            Commands localCommands,
            Queries localQueries,
            PostgresChangeFeed changes) {
        this.roles = roles;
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

    public Commands commands() {
        return new Commands() {
            @Override
            public void send(Command command) {
                RemoteBuses.this.send(command);
            }

            /** They need one transaction, and any of them may have a secret, so several stay on this node. */
            @Override
            public void sendAll(List<? extends Command> commands) {
                if (commands.size() == 1) {
                    send(commands.get(0));
                } else {
                    localCommands.sendAll(commands);
                }
            }
        };
    }

    private void send(Command command) {
        if (staysHere() || !Parcels.canTravel(command.getClass())) {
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
        return staysHere() || CALL_PATH.contains(query.getClass())
                ? localQueries.ask(query)
                : Parcels.unpackAnswer(query, await(query(Parcels.pack(query))));
    }

    private boolean staysHere() {
        return !roles.include(Role.CONTROL)
                || DryRun.isOn()
                || TransactionSynchronizationManager.isActualTransactionActive();
    }

    /** The receiver has many threads, so each of a call's commands waits for the one before, or a release could overtake its reserve. */
    @Override
    public LedgerGateway around(LedgerGateway local) {
        localLedger = local;
        return command -> {
            RequestId call = command.stamp().requestId();
            CompletableFuture<LedgerReply> reply = new CompletableFuture<>();
            return requireNonNullElse(
                            latestOfCall.put(call, reply),
                            CompletableFuture.<LedgerReply>completedFuture(new LedgerReply.Ignored()))
                    .handle((earlier, failure) -> command)
                    .thenComposeAsync(next -> route(next, local), ledgerSender)
                    .whenComplete((answer, failure) -> {
                        latestOfCall.remove(call, reply);
                        reply.complete(answer);
                    });
        };
    }

    /** Any other command that fails goes to this node's own writer, which retries what must not be lost. Repeats are harmless. */
    private CompletableFuture<LedgerReply> route(LedgerCommand command, LedgerGateway local) {
        return dispatch(LEDGER, command.stamp().tenantId(), Parcels.pack(command))
                .thenApply(reply -> Parcels.unpack(reply, LedgerReply.class))
                .exceptionallyCompose(failure -> command instanceof Claim
                        ? CompletableFuture.failedFuture(refusalFor(failure))
                        : local.send(command));
    }

    @Override
    public Stage stage() {
        return Stage.ROUTING;
    }

    @Override
    public void start() {
        commandBus.start();
        queryBus.start();
        if (roles.include(Role.EDGE)) {
            commandBus.subscribe(
                    LEDGER,
                    message -> handle(
                            message.getPayload(),
                            parcel -> Parcels.pack(await(requireNonNull(localLedger)
                                    .send(Parcels.unpack(parcel, LedgerCommand.class))
                                    .copy()))));
            awaitAnswer(() -> dispatch(LEDGER, TenantId.PLATFORM, Parcel.EMPTY));
        }
        if (roles.include(Role.CONTROL)) {
            commandBus.subscribe(
                    COMMAND,
                    message -> handle(message.getPayload(), parcel -> {
                        localCommands.send(Parcels.unpack(parcel, Command.class));
                        return Parcel.EMPTY;
                    }));
            queryBus.subscribe(
                    QUERY,
                    Parcel.class,
                    message -> handle(message.getPayload(), parcel -> {
                        Query<?> query = Parcels.unpack(parcel, Query.class);
                        return Parcels.packAnswer(query, localQueries.ask(query));
                    }));
            awaitAnswer(() ->
                    CompletableFuture.allOf(dispatch(COMMAND, TenantId.PLATFORM, Parcel.EMPTY), query(Parcel.EMPTY)));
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

    private static void awaitAnswer(Supplier<CompletableFuture<?>> probe) {
        if (!AxonServerLink.comesTrue(
                () -> probe.get().handle((done, failure) -> failure == null).join())) {
            throw new StartupFailure("Axon Server has not accepted Bursar's handlers. Check the roles of its token.");
        }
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
            throw refusalFor(failure);
        }
    }

    private static Refusal refusalFor(Throwable failure) {
        return Causes.find(failure, Refusal.class)
                .orElseGet(() -> Refusal.retryAfter(
                        Duration.ofSeconds(1),
                        ErrorCode.STORE_UNAVAILABLE,
                        "Bursar got no answer through Axon Server."));
    }
}
