package dev.bursar.edge.translation;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.wire.Field;
import dev.bursar.kernel.json.WireName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How much a model should think: by effort, by a budget of tokens, or, with neither, as it sees fit. */
public record Reasoning(@Nullable Effort effort, @Nullable Integer budget) {
    public enum Effort implements WireName {
        NONE(0),
        MINIMAL(1_024),
        LOW(2_048),
        MEDIUM(8_192),
        HIGH(16_384),
        XHIGH(24_576),
        MAX(24_576);

        private final int budget;

        Effort(int budget) {
            this.budget = budget;
        }

        public static @Nullable Effort of(Field field) {
            try {
                return field.isPresent() ? WireName.parse(List.of(values()), field.text()) : null;
            } catch (IllegalArgumentException unknown) {
                throw field.untranslatable();
            }
        }

        public Effort within(Effort least, Effort most) {
            return compareTo(least) < 0 ? least : compareTo(most) > 0 ? most : this;
        }
    }

    public static @Nullable Reasoning ofEffort(Field effort) {
        return effort.isPresent() ? new Reasoning(Effort.of(effort), null) : null;
    }

    public boolean isOff() {
        return effort == Effort.NONE;
    }

    public int asBudget() {
        return budget == null ? requireNonNullElse(effort, Effort.MEDIUM).budget : budget;
    }

    public @Nullable Effort asEffort() {
        if (effort != null || budget == null) {
            return effort;
        }
        return budget <= Effort.LOW.budget ? Effort.LOW : budget <= Effort.MEDIUM.budget ? Effort.MEDIUM : Effort.HIGH;
    }
}
