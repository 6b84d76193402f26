package dev.bursar.kernel.plan;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.kernel.message.Ids;

/** Names a model that the operator offers. */
public record CatalogueEntryId(@JsonValue String value) {
    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public CatalogueEntryId {}

    public static CatalogueEntryId random() {
        return new CatalogueEntryId(Ids.next("cat"));
    }

    @Override
    public String toString() {
        return value;
    }
}
