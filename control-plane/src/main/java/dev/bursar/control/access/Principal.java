package dev.bursar.control.access;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.KeyHolder;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Instant;
import java.util.List;

/** Who is making a request. A controller gets one by naming its type as an argument. */
public sealed interface Principal {
    Actor actor();

    record Operator(RequestId requestId, Clock clock) implements Principal {
        @Override
        public Actor actor() {
            return Actor.OPERATOR;
        }

        public Stamp stamp(TenantId tenantId) {
            return new Stamp(tenantId, actor(), requestId, clock.instant());
        }
    }

    record TenantKey(KeyHolder holder, RequestId requestId, Clock clock) implements Principal {
        @Override
        public Actor actor() {
            return Actor.of(holder.key().id());
        }

        public TenantId tenantId() {
            return holder.tenantId();
        }

        public Stamp stamp() {
            return holder.stamp(requestId, clock.instant());
        }

        /** Nobody may hand out, or take over, a key that can do more than their own. */
        public void requireAtLeast(ApiKeySettings other) {
            ApiKeySettings own = holder.key().settings();
            if (!requireNonNullElse(other.allowedModels(), List.of("*")).stream()
                            .allMatch(own::allowsModel)
                    || requireNonNullElse(other.expiresAt(), Instant.MAX)
                            .isAfter(requireNonNullElse(own.expiresAt(), Instant.MAX))) {
                throw new Refusal(
                        ErrorCode.INSUFFICIENT_SCOPE,
                        "A key can only manage keys that are allowed no more models, and last no longer, than itself.");
            }
            List<String> missing = own.scopes().missingFrom(other.scopes());
            if (!missing.isEmpty()) {
                throw new Refusal(
                        ErrorCode.INSUFFICIENT_SCOPE,
                        "A key can only manage keys with scopes that it has itself. This one lacks "
                                + String.join(", ", missing) + ".");
            }
        }
    }
}
