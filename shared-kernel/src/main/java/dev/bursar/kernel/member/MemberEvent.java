package dev.bursar.kernel.member;

import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.message.Stored;

public sealed interface MemberEvent extends Event {
    MemberId memberId();

    @Stored("MemberAdded")
    record MemberAdded(Stamp stamp, MemberId memberId, MemberSettings settings) implements MemberEvent {}

    @Stored("MemberUpdated")
    record MemberUpdated(Stamp stamp, MemberId memberId, MemberSettings settings) implements MemberEvent {}

    @Stored("MemberRemoved")
    record MemberRemoved(Stamp stamp, MemberId memberId) implements MemberEvent {}
}
