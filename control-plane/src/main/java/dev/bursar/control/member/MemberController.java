package dev.bursar.control.member;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Removals;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.member.MemberCommand.AddMember;
import dev.bursar.kernel.member.MemberCommand.RemoveMember;
import dev.bursar.kernel.member.MemberCommand.UpdateMember;
import dev.bursar.kernel.member.MemberId;
import dev.bursar.kernel.member.MemberQuery.GetMember;
import dev.bursar.kernel.member.MemberQuery.GetMemberByEmail;
import dev.bursar.kernel.member.MemberQuery.ListMembers;
import dev.bursar.kernel.member.MemberRole;
import dev.bursar.kernel.member.MemberSettings;
import dev.bursar.kernel.member.MemberView;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/members")
public record MemberController(
        Commands commands, Queries queries, Owners owners, Removals removals, PersonalData people) {
    record Add(
            @Text(TextForm.EMAIL) String email,
            @Nullable String name,
            @Nullable MemberRole role,
            @Nullable List<String> workspaceIds)
            implements JsonBody {}

    record Change(
            @Text(TextForm.EMAIL) @Nullable String email,
            Edit<String> name,
            @Nullable MemberRole role,
            @Nullable List<String> workspaceIds)
            implements JsonBody {}

    record Filter(@Nullable String workspaceId, PageRequest page) implements QueryParameters {}

    /** @param userId what stands for them in events and on the usage records of their tokens */
    record Shown(
            MemberId id,
            @Nullable String email,
            @Nullable String name,
            Alias userId,
            MemberRole role,
            List<WorkspaceId> workspaceIds,
            Instant createdAt,
            Instant updatedAt,
            long version)
            implements View {
        static Shown of(MemberView member, Map<Alias, String> texts) {
            MemberSettings settings = member.settings();
            return new Shown(
                    member.id(),
                    texts.get(settings.email()),
                    settings.name() == null ? null : texts.get(settings.name()),
                    settings.email(),
                    settings.role(),
                    settings.workspaceIds(),
                    member.createdAt(),
                    member.updatedAt(),
                    member.version());
        }
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.MEMBERS_CREATE, tenantWide = true)
    Shown add(TenantKey caller, Add body) {
        MemberRole role = requireNonNullElse(body.role(), MemberRole.MEMBER);
        caller.access().rights().requireAtLeast(role.scopes());
        List<WorkspaceId> workspaces =
                owners.workspaces(caller, "workspace_ids", requireNonNullElse(body.workspaceIds(), List.of()));
        MemberId id = MemberId.random();
        return IfMatch.retryingConflicts(() -> {
            Alias email = freeEmail(caller, id, body.email());
            commands.send(new AddMember(
                    caller.stamp(),
                    id,
                    new MemberSettings(
                            email,
                            body.name() == null ? null : people.keep(caller.tenantId(), id.value(), body.name()),
                            role,
                            workspaces)));
            return get(caller, id);
        });
    }

    @GetMapping
    @Requires(Scope.MEMBERS_LIST)
    Page<Shown> list(TenantKey caller, Filter query) {
        WorkspaceId workspaceId = owners.workspaceOrOwn(caller, query.workspaceId());
        Page<MemberView> page = queries.ask(new ListMembers(
                caller.tenantId(), new Owner(workspaceId, caller.reach().memberId()), query.page()));
        Map<Alias, String> texts = people.read(
                caller.tenantId(),
                page.data().stream()
                        .flatMap(member -> member.settings().personalData().stream())
                        .toList());
        return page.map(member -> Shown.of(member, texts));
    }

    @GetMapping("/{id}")
    @Requires(Scope.MEMBERS_READ)
    Shown get(TenantKey caller, @PathVariable MemberId id) {
        MemberView member = read(caller, id);
        return Shown.of(member, people.read(caller.tenantId(), member.settings().personalData()));
    }

    @PatchMapping("/{id}")
    @Requires(value = Scope.MEMBERS_UPDATE, tenantWide = true)
    Shown change(TenantKey caller, @PathVariable MemberId id, IfMatch ifMatch, Change body) {
        ifMatch.edit(() -> read(caller, id), current -> {
            MemberSettings changed = applied(caller, current, body);
            removals.revokeKeysWith(
                    new UpdateMember(caller.stamp(), id, current.version(), changed),
                    new Owner(null, id),
                    key -> !changed.belongsTo(key.owner().workspaceId()));
        });
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(value = Scope.MEMBERS_DELETE, tenantWide = true)
    void remove(TenantKey caller, @PathVariable MemberId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> read(caller, id),
                current -> caller.access()
                        .rights()
                        .requireAtLeast(current.settings().role().scopes()));
        removals.remove(new Owner(null, id), caller::stamp, stamp -> new RemoveMember(stamp, id));
    }

    private MemberSettings applied(TenantKey caller, MemberView member, Change body) {
        MemberSettings current = member.settings();
        MemberRole role = requireNonNullElse(body.role(), current.role());
        caller.access().rights().requireAtLeast(current.role().scopes().plus(role.scopes()));
        List<WorkspaceId> workspaces = body.workspaceIds() == null
                ? current.workspaceIds()
                : owners.workspaces(caller, "workspace_ids", body.workspaceIds());
        return new MemberSettings(
                body.email() == null ? current.email() : freeEmail(caller, member.id(), body.email()),
                body.name()
                        .map(name -> people.keep(caller.tenantId(), member.id().value(), name))
                        .applyTo(current.name()),
                role,
                workspaces);
    }

    private Alias freeEmail(TenantKey caller, MemberId forMember, String email) {
        Alias alias = people.keep(caller.tenantId(), PersonalData.PEOPLE, email);
        if (queries.find(new GetMemberByEmail(caller.tenantId(), alias))
                .filter(other -> !other.id().equals(forMember))
                .isPresent()) {
            throw Refusal.invalid(
                    ErrorCode.ALREADY_EXISTS, List.of(new FieldError("email", "belongs to another member")));
        }
        return alias;
    }

    private MemberView read(TenantKey caller, MemberId id) {
        return queries.find(new GetMember(caller.tenantId(), id))
                .filter(member -> owners.canSee(caller, member))
                .orElseThrow(() -> Refusal.notFound("member"));
    }
}
