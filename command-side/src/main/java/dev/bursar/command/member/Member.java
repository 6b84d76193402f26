package dev.bursar.command.member;

import static java.util.Objects.requireNonNull;
import static org.axonframework.modelling.command.AggregateLifecycle.apply;
import static org.axonframework.modelling.command.AggregateLifecycle.markDeleted;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.member.MemberCommand.AddMember;
import dev.bursar.kernel.member.MemberCommand.RemoveMember;
import dev.bursar.kernel.member.MemberCommand.UpdateMember;
import dev.bursar.kernel.member.MemberEvent.MemberAdded;
import dev.bursar.kernel.member.MemberEvent.MemberRemoved;
import dev.bursar.kernel.member.MemberEvent.MemberUpdated;
import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.member.MemberSettings;
import java.util.List;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** A person in a tenant. Events know their name and email address only by aliases, which are erased when they leave. */
public class Member {
    @AggregateIdentifier
    private MemberId id;

    private @Nullable MemberSettings settings;

    Member() {}

    @CommandHandler
    public Member(AddMember command) {
        apply(new MemberAdded(command.stamp(), command.id(), command.settings()));
    }

    @CommandHandler
    void handle(UpdateMember command, SecretWriter vault) {
        if (!command.settings().equals(settings)) {
            vault.eraseDropped(
                    command.stamp().tenantId(),
                    requireNonNull(settings).personalData(),
                    command.settings().personalData());
            apply(new MemberUpdated(command.stamp(), id, command.settings()));
        }
    }

    @CommandHandler
    void handle(RemoveMember command, SecretWriter vault) {
        vault.eraseDropped(command.stamp().tenantId(), requireNonNull(settings).personalData(), List.of());
        apply(new MemberRemoved(command.stamp(), id));
    }

    @EventSourcingHandler
    void on(MemberAdded event) {
        id = event.memberId();
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(MemberUpdated event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(MemberRemoved event) {
        markDeleted();
    }
}
