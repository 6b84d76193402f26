package dev.bursar.control.web;

import dev.bursar.control.access.Anonymous;
import dev.bursar.kernel.tenant.ChangeFeed;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class HealthController {
    private final ChangeFeed store;

    record Health(String status) {}

    public HealthController(ChangeFeed store) {
        this.store = store;
    }

    @GetMapping("/health")
    @Anonymous
    Health health() {
        store.requireConnected();
        return new Health("ok");
    }
}
