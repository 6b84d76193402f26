package dev.bursar.kernel.notification;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** @param types the notifications that it gets; null for all */
public record WebhookSettings(String name, @Nullable List<NotificationType> types, boolean enabled) {
    public boolean wants(NotificationType type) {
        return enabled && (types == null ? !type.isOptIn() : type == NotificationType.TEST || types.contains(type));
    }
}
