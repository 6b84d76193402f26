package dev.bursar.edge.translation;

import dev.bursar.edge.wire.Field;
import java.util.List;

public record Message(Speaker speaker, List<Part> parts) {
    /** Tool results are the user's. */
    public enum Speaker {
        SYSTEM,
        USER,
        ASSISTANT
    }

    public static <T extends Part> List<T> only(Class<T> type, List<Part> parts) {
        return parts.stream().filter(type::isInstance).map(type::cast).toList();
    }

    public <T extends Part> List<T> only(Class<T> type) {
        return only(type, parts);
    }

    public static Speaker speakerOf(Field role) {
        return switch (role.text()) {
            case "system", "developer" -> Speaker.SYSTEM;
            case "user" -> Speaker.USER;
            case "assistant" -> Speaker.ASSISTANT;
            default -> throw role.untranslatable();
        };
    }
}
