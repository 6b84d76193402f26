package dev.bursar.kernel.limit;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names anything that the ledger counts against: a budget, a quota, a policy, or a cap of a plan or a token. */
public record LimitId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public LimitId {}

    public static LimitId random(LimitKind kind) {
        return new LimitId(Ids.next(kind.idPrefix()));
    }

    public boolean isOf(LimitKind kind) {
        return value.startsWith(kind.idPrefix() + "_");
    }

    @Override
    public String toString() {
        return value;
    }
}
