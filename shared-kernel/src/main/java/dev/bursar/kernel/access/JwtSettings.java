package dev.bursar.kernel.access;

import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which tokens a tenant accepts, and what they may do.
 *
 * @param jwks the public keys, as JSON text; exactly one of this and the URL is set
 * @param audiences a token must name one of them; null for any
 * @param allowedScopes the most that a token can have, whatever it claims
 * @param defaultScopes for a token that claims no scope of Bursar's
 * @param allowedUsers null for everyone
 * @param allowedWorkspaces null for all
 */
public record JwtSettings(
        @Nullable String jwks,
        @Nullable String jwksUrl,
        @Nullable String issuer,
        @Nullable List<String> audiences,
        Scopes allowedScopes,
        Scopes defaultScopes,
        boolean membersOnly,
        @Nullable List<Alias> allowedUsers,
        List<Placement> userWorkspaces,
        @Nullable List<WorkspaceId> allowedWorkspaces,
        @Nullable WorkspaceId defaultWorkspace) {
    public record Placement(Alias user, WorkspaceId workspaceId) {}
}
