package dev.bursar.kernel.access;

import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who has presented an API key or a token, and what they may do. Both ports decide with this.
 *
 * @param keyId null for a token
 * @param superseded whether the presented secret is the old one of a rotated key
 * @param user the person that a token names
 * @param owner whom calls are booked to
 * @param reach the part of the tenant that they may manage
 */
public record Access(
        TenantId tenantId,
        Actor actor,
        @Nullable ApiKeyId keyId,
        boolean superseded,
        @Nullable Alias user,
        Owner owner,
        Owner reach,
        Rights rights,
        CallDefaults defaults,
        List<TokenLimit> tokenLimits) {
    /** The same caller, whose calls are booked to another owner. */
    public Access billedTo(Owner payer) {
        return new Access(tenantId, actor, keyId, superseded, user, payer, reach, rights, defaults, tokenLimits);
    }

    public void require(Scope scope) {
        if (!rights.scopes().allow(scope)) {
            throw new Refusal(
                    ErrorCode.INSUFFICIENT_SCOPE,
                    "The " + (keyId == null ? "token" : "API key") + " lacks the scope " + scope + ".");
        }
    }

    /** Nobody may hand out, or take over, more than they have. */
    public void requireAtLeast(Rights other) {
        rights.requireAtLeast(
                other, reach.equals(Owner.TENANT) && rights.scopes().allow(Scope.MCP_SERVERS_UPDATE));
    }

    public Sight sight() {
        return new Sight(reach, owner);
    }

    public Stamp stamp(RequestId requestId, Instant now) {
        return new Stamp(tenantId, actor, requestId, now);
    }

    public Requester requester() {
        return new Requester(tenantId(), String.valueOf(keyId() != null ? keyId() : user()));
    }
}
