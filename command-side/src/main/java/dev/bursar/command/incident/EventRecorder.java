package dev.bursar.command.incident;

import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.message.RecordEvent;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventhandling.GenericDomainEventMessage;
import org.axonframework.eventsourcing.eventstore.EventStore;

/** Gives each such event a stream of its own, so that there is nothing to load and nothing to conflict with. */
public record EventRecorder(EventStore events) {
    @CommandHandler
    void handle(RecordEvent command) {
        events.publish(new GenericDomainEventMessage<>("Report", Ids.next("rep"), 0, command.event()));
    }
}
