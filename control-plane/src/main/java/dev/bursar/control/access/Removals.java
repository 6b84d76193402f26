package dev.bursar.control.access;

import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.access.Sight;
import dev.bursar.kernel.apikey.ApiKeyCommand.RevokeApiKey;
import dev.bursar.kernel.apikey.ApiKeyQuery.ListApiKeys;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialQuery.ListCredentials;
import dev.bursar.kernel.member.MemberCommand.UpdateMember;
import dev.bursar.kernel.member.MemberQuery.ListMembers;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/**
 * Removes a workspace, a member or a tenant with the keys and credentials that it owns, in one commit. A large removal
 * takes several, so that it does not hold the event store's lock. Its owner goes in the last, so one that is
 * interrupted can be asked for again.
 */
@Component
public record Removals(Commands commands, Queries queries) {
    private static final int MAX_PER_COMMIT = 100;

    /** Sweeps again afterwards, for what was made in between. */
    public void remove(Owner owner, Supplier<Stamp> stamps, Function<Stamp, Command> removal) {
        IfMatch.retryingConflicts(() -> {
            Stamp stamp = stamps.get();
            send(Stream.concat(dependentsOf(owner, stamp), Stream.of(removal.apply(stamp))));
            return owner;
        });
        sweep(() -> dependentsOf(owner, stamps.get()));
    }

    /** Commits a change together with the revocation of the keys that it leaves without a right to exist. */
    public void revokeKeysWith(Command change, Owner owner, Predicate<ApiKeyView> which) {
        send(Stream.concat(keysOf(owner, change.stamp(), which), Stream.of(change)));
        sweep(() -> keysOf(owner, change.stamp(), which));
    }

    private void sweep(Supplier<Stream<Command>> leftovers) {
        IfMatch.retryingConflicts(() -> {
            send(leftovers.get());
            return true;
        });
    }

    private void send(Stream<Command> inOrder) {
        List<Command> all = inOrder.toList();
        for (int from = 0; from < all.size(); from += MAX_PER_COMMIT) {
            commands.sendAll(all.subList(from, Math.min(all.size(), from + MAX_PER_COMMIT)));
        }
    }

    private Stream<Command> dependentsOf(Owner owner, Stamp stamp) {
        Stream<Command> credentials = Page.all(page ->
                        queries.ask(new ListCredentials(stamp.tenantId(), new Sight(owner, owner), false, page)))
                .filter(credential -> owner.contains(credential.owner()))
                .map(credential -> new RevokeCredential(stamp, credential.id(), credential.version()));
        return Stream.concat(
                Stream.concat(credentials, keysOf(owner, stamp, key -> true)), membershipsOf(owner, stamp));
    }

    private Stream<Command> keysOf(Owner owner, Stamp stamp, Predicate<ApiKeyView> which) {
        return Page.all(page -> queries.ask(new ListApiKeys(stamp.tenantId(), owner, false, page)))
                .filter(which)
                .map(key -> new RevokeApiKey(stamp, key.id(), key.version()));
    }

    private Stream<Command> membershipsOf(Owner owner, Stamp stamp) {
        WorkspaceId workspaceId = owner.workspaceId();
        return workspaceId == null
                ? Stream.empty()
                : Page.all(page -> queries.ask(new ListMembers(stamp.tenantId(), owner, page)))
                        .filter(member -> member.settings().workspaceIds().contains(workspaceId))
                        .map(member -> new UpdateMember(
                                stamp,
                                member.id(),
                                member.version(),
                                member.settings().without(workspaceId)));
    }
}
