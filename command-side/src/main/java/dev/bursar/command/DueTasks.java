package dev.bursar.command;

import dev.bursar.kernel.agenda.AgendaQuery.DueTask;
import dev.bursar.kernel.agenda.AgendaQuery.ListDueTasks;
import dev.bursar.kernel.apikey.ApiKeyCommand.RotateApiKeyIfDue;
import dev.bursar.kernel.apikey.ApiKeyCommand.WarnOfApiKeyDeadline;
import dev.bursar.kernel.apikey.ApiKeyEvent.Deadline;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.credential.CredentialCommand.NoticeStaleKey;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.Staleness;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stamp;
import java.time.Clock;

/** Sends the commands whose time has come. Each aggregate decides again, so two workers do nothing twice. */
record DueTasks(Queries queries, Commands commands, Clock clock) implements Runnable {
    @Override
    public void run() {
        for (DueTask due : queries.ask(new ListDueTasks(clock.instant()))) {
            Worker.survive(() -> commands.send(commandFor(due)));
        }
    }

    private Command commandFor(DueTask due) {
        Stamp stamp = Stamp.system(due.tenantId(), clock.instant());
        String id = due.subjectId();
        return switch (due.task()) {
            case REMIND_OF_STALE_KEY -> new NoticeStaleKey(stamp, new CredentialId(id), Staleness.DUE_FOR_ROTATION);
            case EXPIRE_STALE_KEY -> new NoticeStaleKey(stamp, new CredentialId(id), Staleness.EXPIRED);
            case WARN_OF_ROTATION -> new WarnOfApiKeyDeadline(stamp, new ApiKeyId(id), Deadline.ROTATION);
            case ROTATE_API_KEY -> new RotateApiKeyIfDue(stamp, new ApiKeyId(id), ApiKeySecrets.generate());
            case WARN_OF_TRANSITION_END -> new WarnOfApiKeyDeadline(stamp, new ApiKeyId(id), Deadline.TRANSITION_END);
        };
    }
}
