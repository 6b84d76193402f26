package dev.bursar.app.support;

import static dev.bursar.app.support.FakeAxonServer.answer;
import static dev.bursar.app.support.FakeAxonServer.onEach;

import io.axoniq.axonserver.grpc.event.Confirmation;
import io.axoniq.axonserver.grpc.event.Event;
import io.axoniq.axonserver.grpc.event.EventStoreGrpc;
import io.axoniq.axonserver.grpc.event.EventWithToken;
import io.axoniq.axonserver.grpc.event.GetAggregateEventsRequest;
import io.axoniq.axonserver.grpc.event.GetAggregateSnapshotsRequest;
import io.axoniq.axonserver.grpc.event.GetEventsRequest;
import io.axoniq.axonserver.grpc.event.GetFirstTokenRequest;
import io.axoniq.axonserver.grpc.event.GetLastTokenRequest;
import io.axoniq.axonserver.grpc.event.ReadHighestSequenceNrRequest;
import io.axoniq.axonserver.grpc.event.ReadHighestSequenceNrResponse;
import io.axoniq.axonserver.grpc.event.TrackingToken;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The event store of {@link FakeAxonServer}. An append is refused whole unless each aggregate's numbers follow on. */
final class FakeEventStore extends EventStoreGrpc.EventStoreImplBase {
    private static final Confirmation DONE =
            Confirmation.newBuilder().setSuccess(true).build();

    private final List<Event> events = new ArrayList<>();
    private final Map<String, Event> snapshots = new HashMap<>();
    private final Map<String, Long> highest = new HashMap<>();
    private final Map<ServerCallStreamObserver<EventWithToken>, Integer> readers = new HashMap<>();

    @Override
    public StreamObserver<Event> appendEvent(StreamObserver<Confirmation> out) {
        List<Event> transaction = new ArrayList<>();
        return onEach(transaction::add, () -> commit(transaction, out), () -> {});
    }

    private synchronized void commit(List<Event> transaction, StreamObserver<Confirmation> out) {
        Map<String, Long> after = new HashMap<>(highest);
        if (transaction.stream()
                .anyMatch(event -> after.merge(event.getAggregateIdentifier(), 0L, (last, first) -> last + 1)
                        != event.getAggregateSequenceNumber())) {
            out.onError(Status.OUT_OF_RANGE
                    .withDescription("Invalid sequence number")
                    .asException());
            return;
        }
        highest.putAll(after);
        events.addAll(transaction);
        answer(out, DONE);
        feedReaders();
    }

    @Override
    public synchronized void appendSnapshot(Event snapshot, StreamObserver<Confirmation> out) {
        snapshots.put(snapshot.getAggregateIdentifier(), snapshot);
        answer(out, DONE);
    }

    @Override
    public synchronized void listAggregateEvents(GetAggregateEventsRequest request, StreamObserver<Event> out) {
        events.stream()
                .filter(event -> event.getAggregateIdentifier().equals(request.getAggregateId())
                        && event.getAggregateSequenceNumber() >= request.getInitialSequence())
                .forEach(out::onNext);
        out.onCompleted();
    }

    @Override
    public synchronized void listAggregateSnapshots(GetAggregateSnapshotsRequest request, StreamObserver<Event> out) {
        Optional.ofNullable(snapshots.get(request.getAggregateId()))
                .filter(snapshot -> snapshot.getAggregateSequenceNumber() <= request.getMaxSequence())
                .ifPresent(out::onNext);
        out.onCompleted();
    }

    @Override
    public StreamObserver<GetEventsRequest> listEvents(StreamObserver<EventWithToken> out) {
        ServerCallStreamObserver<EventWithToken> reader = (ServerCallStreamObserver<EventWithToken>) out;
        reader.setOnCancelHandler(() -> {});
        return onEach(request -> follow(reader, (int) request.getTrackingToken()), () -> {}, () -> {});
    }

    private synchronized void follow(ServerCallStreamObserver<EventWithToken> reader, int from) {
        readers.putIfAbsent(reader, from);
        feedReaders();
    }

    private void feedReaders() {
        readers.keySet().removeIf(ServerCallStreamObserver::isCancelled);
        readers.replaceAll((reader, next) -> {
            IntStream.range(next, events.size())
                    .forEach(token -> reader.onNext(EventWithToken.newBuilder()
                            .setToken(token)
                            .setEvent(events.get(token))
                            .build()));
            return events.size();
        });
    }

    @Override
    public synchronized void readHighestSequenceNr(
            ReadHighestSequenceNrRequest request, StreamObserver<ReadHighestSequenceNrResponse> out) {
        answer(
                out,
                ReadHighestSequenceNrResponse.newBuilder()
                        .setToSequenceNr(highest.getOrDefault(request.getAggregateId(), -1L))
                        .build());
    }

    @Override
    public void getFirstToken(GetFirstTokenRequest request, StreamObserver<TrackingToken> out) {
        answer(out, TrackingToken.newBuilder().setToken(0).build());
    }

    @Override
    public synchronized void getLastToken(GetLastTokenRequest request, StreamObserver<TrackingToken> out) {
        answer(out, TrackingToken.newBuilder().setToken(events.size() - 1L).build());
    }

    synchronized void append(Event event) {
        events.add(event);
        feedReaders();
    }
}
