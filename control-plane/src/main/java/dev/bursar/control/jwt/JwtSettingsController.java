package dev.bursar.control.jwt;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Entitlement;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.Audiences;
import dev.bursar.kernel.tenant.TenantCommand.ChangeJwtSettings;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantQuery.ListTenantsOfIssuers;
import dev.bursar.kernel.tenant.TenantView;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

@RestController
@RequestMapping("/v1/jwt-settings")
record JwtSettingsController(Commands commands, Queries queries, JwtSettingsChecks checks, PersonalData people) {
    /** @param tenantId what a token's {@code bursar_tenant} claim must say */
    record Shown(
            TenantId tenantId,
            @Nullable JsonNode jwks,
            @Nullable String jwksUrl,
            @Nullable String issuer,
            @Nullable List<String> audience,
            Scopes allowedScopes,
            Scopes defaultScopes,
            boolean membersOnly,
            @Nullable List<String> allowedUsers,
            Map<String, WorkspaceId> userWorkspaces,
            @Nullable List<WorkspaceId> allowedWorkspaces,
            @Nullable WorkspaceId defaultWorkspace,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String warning,

            Instant updatedAt,
            long version)
            implements View {}

    @GetMapping
    @Requires(value = Scope.JWT_SETTINGS_READ, tenantWide = true)
    Shown get(TenantKey caller) {
        TenantView tenant = queries.ask(new GetTenant(caller.tenantId()));
        JwtSettings jwt = tenant.jwt();
        if (jwt == null) {
            throw new Refusal(ErrorCode.NOT_FOUND, "The tenant accepts no tokens.");
        }
        Map<Alias, String> users = people.read(
                tenant.id(),
                jwt.userWorkspaces().stream().map(JwtSettings.Placement::user).toList());
        Map<String, WorkspaceId> placements = new TreeMap<>();
        jwt.userWorkspaces().stream()
                .filter(placement -> users.containsKey(placement.user()))
                .forEach(placement ->
                        placements.put(requireNonNull(users.get(placement.user())), placement.workspaceId()));
        return new Shown(
                tenant.id(),
                jwt.jwks() == null ? null : Json.API.readTree(jwt.jwks()),
                jwt.jwksUrl(),
                jwt.issuer(),
                jwt.audiences(),
                jwt.allowedScopes(),
                jwt.defaultScopes(),
                jwt.membersOnly(),
                jwt.allowedUsers() == null ? null : people.readAll(tenant.id(), jwt.allowedUsers()),
                placements,
                jwt.allowedWorkspaces(),
                jwt.defaultWorkspace(),
                warningFor(tenant.id(), jwt),
                tenant.updatedAt(),
                tenant.version());
    }

    @PutMapping
    @Requires(value = Scope.JWT_SETTINGS_UPDATE, tenantWide = true, entitlement = Entitlement.JWT)
    Shown put(TenantKey caller, IfMatch ifMatch, JwtSettingsBody body) {
        change(caller, ifMatch, checks.settingsOf(caller, body));
        return get(caller);
    }

    @DeleteMapping
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(value = Scope.JWT_SETTINGS_UPDATE, tenantWide = true)
    void delete(TenantKey caller, IfMatch ifMatch) {
        change(caller, ifMatch, null);
    }

    private void change(TenantKey caller, IfMatch ifMatch, @Nullable JwtSettings settings) {
        ifMatch.edit(
                () -> queries.ask(new GetTenant(caller.tenantId())),
                tenant ->
                        commands.send(new ChangeJwtSettings(caller.stamp(), tenant.id(), tenant.version(), settings)));
    }

    private @Nullable String warningFor(TenantId tenantId, JwtSettings jwt) {
        if (jwt.issuer() == null) {
            return null;
        }
        return queries.ask(new ListTenantsOfIssuers(List.of(jwt.issuer()))).stream()
                        .anyMatch(other -> !other.id().equals(tenantId) && Audiences.overlap(other, jwt.audiences()))
                ? "Another tenant accepts tokens that these settings accept. If such a token names no tenant, it goes to the one that named its audience, and is refused if it fits both equally. A tenant with no audience gets those that no other has named, so it would get yours if these settings were removed. Put the bursar_tenant claim in your tokens, or give every tenant of this issuer an audience of its own."
                : null;
    }
}
