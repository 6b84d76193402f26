package dev.bursar.axonserver.eventstore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.function.Function;
import org.axonframework.eventhandling.DomainEventData;
import org.axonframework.eventhandling.DomainEventMessage;
import org.axonframework.eventhandling.EventMessage;
import org.axonframework.eventhandling.GenericDomainEventEntry;
import org.axonframework.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** Converts between Axon's messages and rows of the event and snapshot tables, which have the same columns. */
final class EventRows {
    static final String COLUMNS =
            "aggregate_id, aggregate_type, sequence, recorded_at, type, revision, payload, metadata";

    /** Any number of messages as rows in the order given, from the parameters that {@link #bind} sets. */
    static final String FROM_PARAMETERS = """
            select id, aggregate_type, sequence, timestamptz 'epoch' + millis * interval '1 millisecond',
                   type, revision, payload, metadata
            from unnest(?::text[], ?::text[], ?::bigint[], ?::bigint[], ?::text[], ?::text[], ?::text[], ?::text[])
                 as message (id, aggregate_type, sequence, millis, type, revision, payload, metadata)
            """;

    private EventRows() {}

    /** @param before how many of the statement's parameters come before these */
    static void bind(
            PreparedStatement statement, int before, List<? extends EventMessage<?>> events, Serializer serializer)
            throws SQLException {
        List<DomainEventMessage<?>> messages = events.stream()
                .<DomainEventMessage<?>>map(event -> (DomainEventMessage<?>) event)
                .toList();
        statement.setObject(before + 1, texts(messages, DomainEventMessage::getAggregateIdentifier));
        statement.setObject(before + 2, texts(messages, DomainEventMessage::getType));
        statement.setObject(
                before + 3,
                messages.stream()
                        .mapToLong(DomainEventMessage::getSequenceNumber)
                        .toArray());
        statement.setObject(
                before + 4,
                messages.stream()
                        .mapToLong(message -> message.getTimestamp().toEpochMilli())
                        .toArray());
        statement.setObject(
                before + 5,
                texts(
                        messages,
                        message -> serializer
                                .typeForClass(message.getPayloadType())
                                .getName()));
        statement.setObject(
                before + 6,
                texts(
                        messages,
                        message -> serializer
                                .typeForClass(message.getPayloadType())
                                .getRevision()));
        statement.setObject(before + 7, texts(messages, message -> json(message.getPayload(), serializer)));
        statement.setObject(before + 8, texts(messages, message -> metadata(message, serializer)));
    }

    static DomainEventData<byte[]> read(ResultSet row) throws SQLException {
        String aggregateId = row.getString("aggregate_id");
        long sequence = row.getLong("sequence");
        return new GenericDomainEventEntry<>(
                row.getString("aggregate_type"),
                aggregateId,
                sequence,
                aggregateId + "/" + sequence,
                row.getObject("recorded_at", OffsetDateTime.class).toInstant(),
                row.getString("type"),
                row.getString("revision"),
                row.getBytes("payload"),
                requireNonNullElse(row.getBytes("metadata"), "{}".getBytes(UTF_8)));
    }

    private static String[] texts(List<DomainEventMessage<?>> messages, Function<DomainEventMessage<?>, ?> column) {
        return messages.stream().map(column).toArray(String[]::new);
    }

    private static @Nullable String metadata(DomainEventMessage<?> message, Serializer serializer) {
        return message.getMetaData().isEmpty() ? null : json(message.getMetaData(), serializer);
    }

    private static String json(Object value, Serializer serializer) {
        return serializer.serialize(value, String.class).getData();
    }
}
