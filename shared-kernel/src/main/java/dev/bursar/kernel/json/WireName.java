package dev.bursar.kernel.json;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** An enum that is written in lower case, in the API and in storage. Its constants are never renamed. */
public interface WireName {
    String name();

    @JsonValue
    default String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Reads a name in any case, or throws with the choices. */
    static <T extends WireName> T parse(List<T> choices, String text) {
        return choices.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(text.strip()))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("must be one of "
                        + choices.stream().map(WireName::wireName).collect(Collectors.joining(", "))));
    }
}
