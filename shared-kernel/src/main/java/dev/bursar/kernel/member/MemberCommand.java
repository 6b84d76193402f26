package dev.bursar.kernel.member;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Stamp;
import org.axonframework.modelling.command.TargetAggregateIdentifier;
import org.axonframework.modelling.command.TargetAggregateVersion;

public sealed interface MemberCommand extends Command {
    record AddMember(Stamp stamp, MemberId id, MemberSettings settings) implements MemberCommand {}

    record UpdateMember(
            Stamp stamp,
            @TargetAggregateIdentifier MemberId id,
            @TargetAggregateVersion long expectedVersion,
            MemberSettings settings)
            implements MemberCommand {}

    record RemoveMember(
            Stamp stamp, @TargetAggregateIdentifier MemberId id) implements MemberCommand {}
}
