package dev.bursar.query.trace;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.trace.TraceEvent;
import dev.bursar.kernel.trace.TraceEvent.FeedbackGiven;
import dev.bursar.kernel.trace.TraceEvent.LogsInserted;
import dev.bursar.query.view.Columns;
import java.util.List;
import org.axonframework.eventhandling.EventHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Inserted logs and feedback. */
public record TraceNotes(JdbcClient jdbc) {
    private record Note(String id, String traceId, Record doc) {}

    @EventHandler
    void on(LogsInserted event) {
        save(
                event,
                event.logs().stream()
                        .map(log -> new Note(log.id(), log.trace().traceId(), log))
                        .toList());
    }

    @EventHandler
    void on(FeedbackGiven event) {
        save(event, List.of(new Note(event.feedback().id(), event.feedback().traceId(), event.feedback())));
    }

    private void save(TraceEvent event, List<Note> notes) {
        Columns<Note> rows = new Columns<>(notes)
                .add("id", "text", Note::id)
                .add("tenant_id", "text", note -> event.stamp().tenantId())
                .add("trace_id", "text", Note::traceId)
                .add("workspace_id", "text", note -> event.owner().workspaceId())
                .add("member_id", "text", note -> event.owner().memberId())
                .add("at", "timestamptz", note -> event.stamp().at())
                .add("is_feedback", "boolean", note -> event instanceof FeedbackGiven)
                .add("doc", "text", note -> Json.STORAGE.writeValueAsString(note.doc()));
        rows.execute(jdbc, rows.insertInto("trace_note"));
    }
}
