package dev.bursar.control.notification;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.Paging;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.notification.Notifications;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping({"/v1/notifications", "/v1/operator/notifications"})
class NotificationController {
    private final Notifications outbox;
    private final Throttle<TenantId> tests;

    NotificationController(Notifications outbox, Clock clock) {
        this.outbox = outbox;
        this.tests = new Throttle<>(10, Duration.ofHours(1), clock);
    }

    @GetMapping
    @Requires(value = Scope.NOTIFICATIONS_LIST, tenantWide = true)
    Page<Notifications.Tracked> list(TenantKey caller, Paging query) {
        return outbox.list(caller.tenantId(), query.page());
    }

    @PostMapping("/test")
    @ResponseStatus(HttpStatus.ACCEPTED)
    @Requires(value = Scope.NOTIFICATIONS_TEST, tenantWide = true)
    Notifications.Notification sendTest(TenantKey caller) {
        tests.require(caller.tenantId(), "A tenant can send ten test notifications an hour.");
        return outbox.sendTest(caller.stamp());
    }
}
