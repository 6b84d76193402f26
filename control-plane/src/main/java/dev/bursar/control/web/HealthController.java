package dev.bursar.control.web;

import dev.bursar.control.access.Anonymous;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.node.Readiness;
import dev.bursar.kernel.tenant.ChangeFeed;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class HealthController {
    private final ChangeFeed store;
    private final Readiness commits;

    record Health(String status) {}

    public HealthController(ChangeFeed store, Readiness commits) {
        this.commits = commits;
        this.store = store;
    }

    @GetMapping("/health")
    @Anonymous
    Health health() {
        return ready();
    }

    @GetMapping("/health/ready")
    @Anonymous
    Health ready() {
        store.requireConnected();
        Causes.join(commits.check());
        return live();
    }

    /** A restart would not bring the database back, so this does not ask for it. */
    @GetMapping("/health/live")
    @Anonymous
    Health live() {
        return new Health("ok");
    }
}
