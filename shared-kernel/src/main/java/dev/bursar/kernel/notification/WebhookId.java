package dev.bursar.kernel.notification;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a URL that gets a tenant's notifications. */
public record WebhookId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public WebhookId {}

    public static WebhookId random() {
        return new WebhookId(Ids.next("hook"));
    }

    @Override
    public String toString() {
        return value;
    }
}
