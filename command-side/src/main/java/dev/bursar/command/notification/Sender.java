package dev.bursar.command.notification;

import dev.bursar.kernel.notification.Notifications.Notification;
import java.util.Optional;

/** One way to deliver a notification. It blocks for a bounded time. */
interface Sender {
    /** @param lasting whether trying again is pointless */
    record Failure(String cause, boolean lasting) {}

    Optional<Failure> send(Notification notification, String recipient);
}
