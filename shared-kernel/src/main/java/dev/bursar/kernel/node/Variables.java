package dev.bursar.kernel.node;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.text.TextFiles;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/** The operator's environment variables. */
public record Variables(Map<String, String> values) {
    /** An empty variable counts as unset. */
    public Optional<String> get(String name) {
        return Optional.ofNullable(values.get(name)).map(TextFiles::trim).filter(value -> !value.isEmpty());
    }

    /** @throws StartupFailure unless it is unset, or a whole number from 0 to {@code most} */
    public Duration seconds(String name, int usual, int most) {
        String given = get(name).orElse(Integer.toString(usual));
        if (!given.matches("\\d{1,9}") || Integer.parseInt(given) > most) {
            throw new StartupFailure(name + " must be a whole number of seconds from 0 to " + most + ".");
        }
        return Duration.ofSeconds(Integer.parseInt(given));
    }

    /** Leaves out the values, which hold keys. */
    @Override
    public String toString() {
        return "Variables";
    }
}
