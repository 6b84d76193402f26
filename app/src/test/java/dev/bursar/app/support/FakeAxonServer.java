package dev.bursar.app.support;

import com.google.protobuf.ByteString;
import io.axoniq.axonserver.grpc.InstructionAck;
import io.axoniq.axonserver.grpc.ProcessingKey;
import io.axoniq.axonserver.grpc.SerializedObject;
import io.axoniq.axonserver.grpc.command.Command;
import io.axoniq.axonserver.grpc.command.CommandProviderInbound;
import io.axoniq.axonserver.grpc.command.CommandProviderOutbound;
import io.axoniq.axonserver.grpc.command.CommandResponse;
import io.axoniq.axonserver.grpc.command.CommandServiceGrpc;
import io.axoniq.axonserver.grpc.control.ClientIdentification;
import io.axoniq.axonserver.grpc.control.PlatformInboundInstruction;
import io.axoniq.axonserver.grpc.control.PlatformInfo;
import io.axoniq.axonserver.grpc.control.PlatformOutboundInstruction;
import io.axoniq.axonserver.grpc.control.PlatformServiceGrpc;
import io.axoniq.axonserver.grpc.event.Event;
import io.axoniq.axonserver.grpc.query.QueryProviderInbound;
import io.axoniq.axonserver.grpc.query.QueryProviderOutbound;
import io.axoniq.axonserver.grpc.query.QueryRequest;
import io.axoniq.axonserver.grpc.query.QueryResponse;
import io.axoniq.axonserver.grpc.query.QueryServiceGrpc;
import io.grpc.ForwardingServerCallListener;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.GrpcSslContexts;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.handler.ssl.SslContextBuilder;
import io.grpc.stub.StreamObserver;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.springframework.util.function.ThrowingSupplier;

/** As much of Axon Server's gRPC interface as Bursar uses, in memory, over TLS and behind a token. It follows the connector's expectations, not a real server. */
public final class FakeAxonServer implements AutoCloseable {
    private static final String TOKEN = "a-dummy-token";

    private final Map<String, List<StreamObserver<CommandProviderInbound>>> commandHandlers = new ConcurrentHashMap<>();
    private final List<StreamObserver<QueryProviderInbound>> queryHandlers = new CopyOnWriteArrayList<>();
    private final Map<String, StreamObserver<CommandResponse>> openCommands = new ConcurrentHashMap<>();
    private final Map<String, StreamObserver<QueryResponse>> openQueries = new ConcurrentHashMap<>();
    private final Queue<Command> commands = new ConcurrentLinkedQueue<>();
    private final Queue<String> heard = new ConcurrentLinkedQueue<>();
    private final FakeEventStore events = new FakeEventStore();
    private final Server server = ThrowingSupplier.of(
                    () -> NettyServerBuilder.forAddress(new InetSocketAddress("127.0.0.1", 0))
                            .sslContext(GrpcSslContexts.configure(SslContextBuilder.forServer(TestCertificate.keys()))
                                    .build())
                            .permitKeepAliveTime(1, TimeUnit.MILLISECONDS)
                            .permitKeepAliveWithoutCalls(true)
                            .addService(new PlatformService())
                            .addService(new CommandService())
                            .addService(new QueryService())
                            .addService(events)
                            .intercept(new TokenCheck())
                            .build()
                            .start())
            .get();

    /** The first event of a ledger, as some other program might store it. */
    public void append(String aggregateId, String type, String payload) {
        events.append(Event.newBuilder()
                .setMessageIdentifier(aggregateId + "/0")
                .setAggregateType("Ledger")
                .setAggregateIdentifier(aggregateId)
                .setPayload(SerializedObject.newBuilder()
                        .setType(type)
                        .setRevision("1")
                        .setData(ByteString.copyFromUtf8(payload)))
                .build());
    }

    public Map<String, String> variables() {
        return Map.of(
                "BURSAR_AXON_SERVER",
                "grpcs://127.0.0.1:" + server.getPort(),
                "BURSAR_AXON_SERVER_TOKEN",
                TOKEN,
                "BURSAR_AXON_SERVER_CA_FILE",
                TestCertificate.pemFile().toString());
    }

    /** The routing keys of the commands that mention this text. */
    public List<String> routingKeysOf(String text) {
        return commands.stream()
                .filter(command -> command.getPayload().getData().toStringUtf8().contains(text))
                .map(FakeAxonServer::routingKeyOf)
                .toList();
    }

    /** Whether any message that a node has sent has this text. */
    public boolean hasHeard(String text) {
        return heard.stream().anyMatch(message -> message.contains(text));
    }

    @Override
    public void close() {
        server.shutdownNow();
    }

    static <T> void send(StreamObserver<T> to, T message) {
        synchronized (to) {
            to.onNext(message);
        }
    }

    static <T> void answer(StreamObserver<T> to, T message) {
        to.onNext(message);
        to.onCompleted();
    }

    static <T> StreamObserver<T> onEach(Consumer<T> action, Runnable onEnd, Runnable onBreak) {
        return new StreamObserver<>() {
            @Override
            public void onNext(T message) {
                action.accept(message);
            }

            @Override
            public void onError(Throwable failure) {
                onBreak.run();
            }

            @Override
            public void onCompleted() {
                onEnd.run();
            }
        };
    }

    private static String routingKeyOf(Command command) {
        return command.getProcessingInstructionsList().stream()
                .filter(instruction -> instruction.getKey() == ProcessingKey.ROUTING_KEY)
                .findFirst()
                .orElseThrow()
                .getValue()
                .getTextValue();
    }

    private static InstructionAck ack(String id) {
        return InstructionAck.newBuilder().setInstructionId(id).setSuccess(true).build();
    }

    private final class TokenCheck implements ServerInterceptor {
        @Override
        public <Q, A> ServerCall.Listener<Q> interceptCall(
                ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
            if (TOKEN.equals(headers.get(Metadata.Key.of("AxonIQ-Access-Token", Metadata.ASCII_STRING_MARSHALLER)))) {
                return new ForwardingServerCallListener.SimpleForwardingServerCallListener<>(
                        next.startCall(call, headers)) {
                    @Override
                    public void onMessage(Q message) {
                        heard.add(message.toString());
                        super.onMessage(message);
                    }
                };
            }
            call.close(Status.UNAUTHENTICATED, new Metadata());
            return new ServerCall.Listener<>() {};
        }
    }

    private static final class PlatformService extends PlatformServiceGrpc.PlatformServiceImplBase {
        @Override
        public void getPlatformServer(ClientIdentification client, StreamObserver<PlatformInfo> out) {
            answer(out, PlatformInfo.newBuilder().setSameConnection(true).build());
        }

        @Override
        public StreamObserver<PlatformInboundInstruction> openStream(StreamObserver<PlatformOutboundInstruction> out) {
            return onEach(
                    message -> send(
                            out,
                            PlatformOutboundInstruction.newBuilder()
                                    .setAck(ack(message.getInstructionId()))
                                    .build()),
                    out::onCompleted,
                    () -> {});
        }
    }

    private final class CommandService extends CommandServiceGrpc.CommandServiceImplBase {
        @Override
        public StreamObserver<CommandProviderOutbound> openStream(StreamObserver<CommandProviderInbound> out) {
            Runnable leave = () -> commandHandlers.values().forEach(handlers -> handlers.remove(out));
            return onEach(
                    message -> {
                        if (message.hasSubscribe()) {
                            commandHandlers
                                    .computeIfAbsent(
                                            message.getSubscribe().getCommand(), name -> new CopyOnWriteArrayList<>())
                                    .add(out);
                        } else if (message.hasUnsubscribe()) {
                            leave.run();
                        } else if (message.hasCommandResponse()) {
                            answer(
                                    openCommands.remove(
                                            message.getCommandResponse().getRequestIdentifier()),
                                    message.getCommandResponse());
                        }
                        if (!message.getInstructionId().isEmpty()) {
                            send(
                                    out,
                                    CommandProviderInbound.newBuilder()
                                            .setAck(ack(message.getInstructionId()))
                                            .build());
                        }
                    },
                    leave,
                    leave);
        }

        @Override
        public void dispatch(Command command, StreamObserver<CommandResponse> out) {
            List<StreamObserver<CommandProviderInbound>> handlers =
                    List.copyOf(commandHandlers.getOrDefault(command.getName(), List.of()));
            if (handlers.isEmpty()) {
                out.onError(Status.NOT_FOUND.asException());
                return;
            }
            commands.add(command);
            openCommands.put(command.getMessageIdentifier(), out);
            send(
                    handlers.get(Math.floorMod(routingKeyOf(command).hashCode(), handlers.size())),
                    CommandProviderInbound.newBuilder().setCommand(command).build());
        }
    }

    private final class QueryService extends QueryServiceGrpc.QueryServiceImplBase {
        @Override
        public StreamObserver<QueryProviderOutbound> openStream(StreamObserver<QueryProviderInbound> out) {
            Runnable leave = () -> queryHandlers.remove(out);
            return onEach(
                    message -> {
                        if (message.hasSubscribe()) {
                            queryHandlers.add(out);
                        } else if (message.hasUnsubscribe()) {
                            leave.run();
                        } else if (message.hasQueryResponse()) { // The connector can send an answer twice.
                            Optional.ofNullable(openQueries.remove(
                                            message.getQueryResponse().getRequestIdentifier()))
                                    .ifPresent(asker -> answer(asker, message.getQueryResponse()));
                        }
                        if (!message.getInstructionId().isEmpty()) {
                            send(
                                    out,
                                    QueryProviderInbound.newBuilder()
                                            .setAck(ack(message.getInstructionId()))
                                            .build());
                        }
                    },
                    leave,
                    leave);
        }

        @Override
        public void query(QueryRequest query, StreamObserver<QueryResponse> out) {
            List<StreamObserver<QueryProviderInbound>> handlers = List.copyOf(queryHandlers);
            if (handlers.isEmpty()) {
                out.onError(Status.NOT_FOUND.asException());
                return;
            }
            openQueries.put(query.getMessageIdentifier(), out);
            send(
                    handlers.get(Math.floorMod(query.getMessageIdentifier().hashCode(), handlers.size())),
                    QueryProviderInbound.newBuilder().setQuery(query).build());
        }
    }
}
