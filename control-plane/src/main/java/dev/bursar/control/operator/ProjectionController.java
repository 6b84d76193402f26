package dev.bursar.control.operator;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.control.access.OperatorOnly;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.OneOrMore;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.usage.Projections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/operator/projections")
record ProjectionController(Projections projections) {
    /** @param names null for all */
    record Rebuild(@OneOrMore @Nullable List<Projections.Name> names) implements JsonBody {}

    @GetMapping
    @OperatorOnly
    Page<Projections.State> list() {
        return new Page<>(projections.list(), null);
    }

    @PostMapping("/rebuild")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @OperatorOnly
    Page<Projections.State> rebuild(Rebuild body) {
        projections.rebuild(requireNonNullElse(body.names(), List.of(Projections.Name.values())));
        return list();
    }
}
