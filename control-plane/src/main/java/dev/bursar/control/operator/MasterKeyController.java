package dev.bursar.control.operator;

import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.input.JsonBody;
import dev.bursar.kernel.secret.MasterKeyRotation;
import dev.bursar.kernel.tenant.TenantId;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/operator/master-key")
record MasterKeyController(MasterKeyRotation rotation) {
    @GetMapping
    @OperatorOnly
    MasterKeyRotation.Progress get() {
        return rotation.progress();
    }

    @PostMapping("/rotate")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @OperatorOnly
    MasterKeyRotation.Progress rotate(Operator operator, NoFields body) {
        return rotation.start(operator.stamp(TenantId.PLATFORM));
    }

    /** So that a key sent here is refused, and not silently passed over. */
    record NoFields() implements JsonBody {}
}
