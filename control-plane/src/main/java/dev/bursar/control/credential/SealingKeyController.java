package dev.bursar.control.credential;

import dev.bursar.control.access.Requires;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.secret.SealingKey;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
record SealingKeyController(SealingKey key) {
    @GetMapping({"/v1/sealing-key", "/v1/operator/sealing-key"})
    @Requires(Scope.CREDENTIALS_CREATE)
    SealingKey.Published get() {
        return key.published();
    }
}
