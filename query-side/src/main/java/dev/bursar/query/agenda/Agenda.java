package dev.bursar.query.agenda;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.agenda.AgendaQuery.DueTask;
import dev.bursar.kernel.agenda.AgendaQuery.ListDueTasks;
import dev.bursar.kernel.agenda.AgendaQuery.Task;
import dev.bursar.kernel.apikey.ApiKeyEvent;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyDeadlineNoticed;
import dev.bursar.kernel.apikey.ApiKeyEvent.ApiKeyRotated;
import dev.bursar.kernel.apikey.ApiKeyEvent.Deadline;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.apikey.RotationPolicy;
import dev.bursar.kernel.credential.CredentialEvent.StaleKeyNoticed;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Staleness;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.query.view.SqlTimes;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.queryhandling.QueryHandler;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** When each credential and API key next needs the worker. An entry is removed by the event that it leads to. */
public record Agenda(JdbcClient jdbc) {
    private static final int MOST_DUE = 500;

    /** A credential's key has a new version. */
    public void restartClock(TenantId tenantId, CredentialView credential) {
        boolean ages = credential.key().ages();
        Instant setAt = credential.key().keySetAt();
        set(
                tenantId,
                credential.id(),
                Task.REMIND_OF_STALE_KEY,
                ages ? Staleness.DUE_FOR_ROTATION.reachedBy(setAt) : null);
        set(tenantId, credential.id(), Task.EXPIRE_STALE_KEY, ages ? Staleness.EXPIRED.reachedBy(setAt) : null);
    }

    public void replan(ApiKeyEvent event, @Nullable ApiKeyView before, ApiKeyView after) {
        TenantId tenantId = event.stamp().tenantId();
        Instant next = after.settings().nextRotationAt();
        if (!Objects.equals(next, before == null ? null : before.settings().nextRotationAt())) {
            set(tenantId, after.id(), Task.WARN_OF_ROTATION, warningOf(next));
        }
        if (event instanceof ApiKeyRotated rotated) {
            set(tenantId, after.id(), Task.WARN_OF_TRANSITION_END, warningOf(rotated.transitionEndsAt()));
        }
        // A key has two secrets at most, so a rotation waits for the transition before it.
        Instant free = requireNonNullElse(after.key().keyTransitionExpiresAt(), Instant.EPOCH);
        set(tenantId, after.id(), Task.ROTATE_API_KEY, next == null || next.isAfter(free) ? next : free);
    }

    @EventHandler
    void on(StaleKeyNoticed event) {
        remove(
                event.credentialId(),
                event.staleness() == Staleness.EXPIRED ? Task.EXPIRE_STALE_KEY : Task.REMIND_OF_STALE_KEY);
    }

    @EventHandler
    void on(ApiKeyDeadlineNoticed event) {
        remove(
                event.apiKeyId(),
                event.deadline() == Deadline.ROTATION ? Task.WARN_OF_ROTATION : Task.WARN_OF_TRANSITION_END);
    }

    public void clear(Object subjectId) {
        jdbc.sql("delete from agenda where subject_id = ?")
                .param(subjectId.toString())
                .update();
    }

    /** An expiry stays on the agenda while its tenant has expiry off, in case it is turned on. */
    @QueryHandler
    List<DueTask> answer(ListDueTasks query) {
        return jdbc.sql("""
                select agenda.* from agenda join tenant_view on id = agenda.tenant_id
                where due_at <= ? and doc ->> 'deleted_at' is null
                  and (task <> 'expire_stale_key' or doc -> 'settings' ->> 'expire_stale_keys' = 'true')
                order by due_at limit ?
                """)
                .params(SqlTimes.of(query.now().truncatedTo(ChronoUnit.MILLIS)), MOST_DUE)
                .query((row, index) -> new DueTask(
                        new TenantId(row.getString("tenant_id")),
                        row.getString("subject_id"),
                        WireName.parse(List.of(Task.values()), row.getString("task"))))
                .list();
    }

    private void set(TenantId tenantId, Object subjectId, Task task, @Nullable Instant dueAt) {
        remove(subjectId, task);
        if (dueAt != null) {
            jdbc.sql("insert into agenda (subject_id, task, tenant_id, due_at) values (?, ?, ?, ?)")
                    .params(subjectId.toString(), task.wireName(), tenantId.value(), SqlTimes.of(dueAt))
                    .update();
        }
    }

    private void remove(Object subjectId, Task task) {
        jdbc.sql("delete from agenda where subject_id = ? and task = ?")
                .params(subjectId.toString(), task.wireName())
                .update();
    }

    private static @Nullable Instant warningOf(@Nullable Instant deadline) {
        return deadline == null ? null : deadline.minus(RotationPolicy.WARNING);
    }
}
