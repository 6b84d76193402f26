package dev.bursar.control.tenant;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.secret.LinkedDocuments;
import dev.bursar.kernel.secret.StorageLimit;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public final class ResponseStorageController {
    private final LinkedDocuments documents;
    private final StorageLimit limit;

    public record StorageUse(long usedBytes, long limitBytes) {}

    ResponseStorageController(LinkedDocuments documents, Variables variables) {
        this.documents = documents;
        this.limit = StorageLimit.of(variables);
    }

    @GetMapping("/v1/tenant/stored-responses")
    @Requires(Scope.TENANT_READ)
    StorageUse get(TenantKey caller) {
        return new StorageUse(documents.useOf(caller.access().requester()).ofTenant(), limit.bytes());
    }
}
