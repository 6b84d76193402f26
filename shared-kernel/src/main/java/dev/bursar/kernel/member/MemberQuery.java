package dev.bursar.kernel.member;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Query;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;

public interface MemberQuery {
    record GetMember(TenantId tenantId, MemberId id) implements Query<MemberView> {}

    record GetMemberByEmail(TenantId tenantId, Alias email) implements Query<MemberView> {}

    /** Those who were added to the owner's workspace, if it has one, and only its member, if it has one. */
    record ListMembers(TenantId tenantId, Owner within, PageRequest page) implements Query<Page<MemberView>> {}

    record WasEverMember(TenantId tenantId, Alias email) implements Query<Boolean> {}

    record ListAdministrators(TenantId tenantId) implements Query<List<MemberView>> {}
}
