package dev.bursar.control.web;

import dev.bursar.control.access.Anonymous;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
public class HealthController {
    record Health(String status) {}

    @GetMapping("/health")
    @Anonymous
    Health health() {
        return new Health("ok");
    }
}
