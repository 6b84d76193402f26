package dev.bursar.edge.routing;

import dev.bursar.kernel.json.WireName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which failures lead on, to another try or to the next target. A target that is closed, or whose own rate is full, is always left. */
public record Trigger(Kind kind, List<Integer> statuses) {
    static final Trigger NONE = new Trigger(Kind.NONE, List.of());
    static final Trigger ANY = new Trigger(Kind.ANY, List.of());
    public static final Trigger TRANSIENT = new Trigger(Kind.TRANSIENT, List.of());

    public enum Kind implements WireName {
        NONE,
        TRANSIENT,
        ANY,
        STATUSES
    }

    /** The statuses if there are any, and else this. */
    public Trigger unless(@Nullable List<Integer> given) {
        return given == null ? this : new Trigger(Kind.STATUSES, given);
    }

    public String describe() {
        return kind == Kind.STATUSES ? statuses.toString() : kind.wireName();
    }
}
