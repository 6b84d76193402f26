package dev.bursar.axonserver.eventstore;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.EventLog;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

record PostgresEventLog(JdbcClient jdbc, StoredNameSerializer serializer) implements EventLog {
    @Override
    public List<Entry> after(long position, long last) {
        return jdbc.sql("select * from event where position > ? and position <= ? order by position limit ?")
                .params(position, last, PostgresStorageEngine.BATCH_SIZE)
                .query(PostgresEventLog::entryIn)
                .list();
    }

    @Override
    public List<Entry> at(List<Long> positions) {
        return jdbc.sql("select * from event where position = any (?) order by position")
                .param(positions.stream().mapToLong(Long::longValue).toArray())
                .query(PostgresEventLog::entryIn)
                .list();
    }

    @Override
    public Event read(Entry entry) {
        return serializer.read(entry);
    }

    private static Entry entryIn(ResultSet row, int index) throws SQLException {
        return new Entry(
                row.getLong("position"),
                row.getString("aggregate_type"),
                row.getString("aggregate_id"),
                row.getLong("sequence"),
                row.getObject("recorded_at", OffsetDateTime.class).toInstant(),
                row.getString("type"),
                row.getString("revision"),
                row.getString("payload"));
    }
}
