package dev.bursar.query.member;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.member.MemberEvent;
import dev.bursar.kernel.member.MemberEvent.MemberAdded;
import dev.bursar.kernel.member.MemberEvent.MemberRemoved;
import dev.bursar.kernel.member.MemberEvent.MemberUpdated;
import dev.bursar.kernel.member.MemberQuery.GetMember;
import dev.bursar.kernel.member.MemberQuery.GetMemberByEmail;
import dev.bursar.kernel.member.MemberQuery.ListAdministrators;
import dev.bursar.kernel.member.MemberQuery.ListMembers;
import dev.bursar.kernel.member.MemberQuery.WasEverMember;
import dev.bursar.kernel.member.MemberSettings;
import dev.bursar.kernel.member.MemberView;
import dev.bursar.kernel.message.Page;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import java.util.List;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Members, and the email addresses that were members' once. */
public record MemberViews(ViewTable<MemberView> table, JdbcClient jdbc) {
    @EventHandler
    void on(MemberAdded event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        table.save(
                event.stamp().tenantId(),
                event.memberId().value(),
                new MemberView(event.memberId(), event.settings(), at, at, version));
        remember(event, event.settings());
    }

    @EventHandler
    void on(MemberUpdated event, @SequenceNumber long version) {
        table.change(
                event,
                event.memberId(),
                view -> new MemberView(
                        view.id(),
                        event.settings(),
                        view.createdAt(),
                        event.stamp().at(),
                        version));
        remember(event, event.settings());
    }

    @EventHandler
    void on(MemberRemoved event) {
        table.delete(event.memberId().value());
    }

    @QueryHandler
    MemberView answer(GetMember query) {
        return table.find(query.tenantId(), query.id().value()).orElseThrow(MemberViews::notFound);
    }

    @QueryHandler
    MemberView answer(GetMemberByEmail query) {
        return table.first(
                        "tenant_id = ? and doc ->> 'email' = ?",
                        query.tenantId().value(),
                        query.email().value())
                .orElseThrow(MemberViews::notFound);
    }

    @QueryHandler
    Boolean answer(WasEverMember query) {
        return jdbc.sql("select exists (select from member_address where tenant_id = ? and email = ?)")
                .params(query.tenantId().value(), query.email().value())
                .query(Boolean.class)
                .single();
    }

    @QueryHandler
    Page<MemberView> answer(ListMembers query) {
        return table.page(
                query.page(),
                Condition.of(query.tenantId())
                        .andIfGiven(
                                "jsonb_exists(doc -> 'workspace_ids', ?)",
                                query.within().workspaceId())
                        .andIfGiven("id = ?", query.within().memberId()));
    }

    @QueryHandler
    List<MemberView> answer(ListAdministrators query) {
        return table.where(
                "tenant_id = ? and doc ->> 'role' in ('owner', 'admin')",
                query.tenantId().value());
    }

    private void remember(MemberEvent event, MemberSettings settings) {
        jdbc.sql("insert into member_address (tenant_id, email) values (?, ?) on conflict do nothing")
                .params(event.stamp().tenantId().value(), settings.email().value())
                .update();
    }

    private static Refusal notFound() {
        return Refusal.notFound("member");
    }
}
