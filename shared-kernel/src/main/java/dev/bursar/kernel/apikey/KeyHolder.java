package dev.bursar.kernel.apikey;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The key that a presented secret belongs to. Both ports decide with this whether to let it in.
 *
 * @param secretEndsAt set if a rotation has replaced the presented secret
 */
public record KeyHolder(
        TenantId tenantId, ApiKeyView key, @Nullable Instant secretEndsAt) {
    public static Refusal unknownKey() {
        return new Refusal(ErrorCode.INVALID_API_KEY, "The API key is not valid. Bursar's keys start with bsk_.");
    }

    public void requireUsable(Instant now) {
        if (key.status() == ApiKeyView.Status.REVOKED) {
            throw new Refusal(ErrorCode.INVALID_API_KEY, "The API key was revoked.");
        }
        if (secretEndsAt != null && !now.isBefore(secretEndsAt)) {
            throw new Refusal(ErrorCode.INVALID_API_KEY, "The API key was rotated. Use its new secret.");
        }
        if (key.status() == ApiKeyView.Status.BLOCKED) {
            throw new Refusal(ErrorCode.API_KEY_BLOCKED, "The API key is blocked.");
        }
        Instant expiresAt = key.settings().expiresAt();
        if (expiresAt != null && !now.isBefore(expiresAt)) {
            throw new Refusal(ErrorCode.API_KEY_EXPIRED, "The API key expired at " + expiresAt + ".");
        }
    }

    public void require(Scope scope) {
        if (!key.settings().scopes().allow(scope)) {
            throw new Refusal(ErrorCode.INSUFFICIENT_SCOPE, "The API key lacks the scope " + scope + ".");
        }
    }

    public Stamp stamp(RequestId requestId, Instant now) {
        return new Stamp(tenantId, Actor.of(key.id()), requestId, now);
    }
}
