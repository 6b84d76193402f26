package dev.bursar.control.limit;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.message.Queries;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Makes sure that a limit is put on something that the tenant has, so that it cannot silently apply to nothing. */
@Component
public class LimitOwners {
    private final Queries queries;

    public LimitOwners(Queries queries) {
        this.queries = queries;
    }

    static @Nullable List<String> checked(@Nullable List<String> models) {
        if (models != null && (models.isEmpty() || models.contains("*"))) {
            throw Refusal.invalid("models", "must name models; leave it out for all of them");
        }
        return models;
    }

    String idOf(TenantKey caller, OwnerType type, @Nullable String ownerId) {
        if (ownerId == null) {
            if (type != OwnerType.TENANT) {
                throw Refusal.invalid("owner_id", "is required unless owner_type is tenant");
            }
            return caller.tenantId().value();
        }
        boolean exists = switch (type) {
            case TENANT -> ownerId.equals(caller.tenantId().value());
            case API_KEY ->
                queries.find(new GetApiKey(caller.tenantId(), new ApiKeyId(ownerId)))
                        .isPresent();
            case WORKSPACE, MEMBER -> false;
        };
        if (!exists) {
            throw Refusal.invalid(
                    ErrorCode.NOT_FOUND,
                    List.of(new FieldError("owner_id", "names no " + type.wireName() + " that you have")));
        }
        return ownerId;
    }
}
