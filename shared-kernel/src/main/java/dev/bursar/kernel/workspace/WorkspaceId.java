package dev.bursar.kernel.workspace;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a team within a tenant. */
public record WorkspaceId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public WorkspaceId {}

    public static WorkspaceId random() {
        return new WorkspaceId(Ids.next("ws"));
    }

    @Override
    public String toString() {
        return value;
    }
}
