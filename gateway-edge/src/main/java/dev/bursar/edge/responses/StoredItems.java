package dev.bursar.edge.responses;

import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The output items of a tenant's stored responses. A provider would look an item's id up for anyone who has the same
 * provider key, so Bursar looks it up itself. Its methods block.
 */
record StoredItems(ResponseStore store) {
    private static final int MOST_REFERENCES = 2_000;

    /** This one does not block. */
    static boolean areNeededBy(RawObject request) {
        return request.mentions("\"id\"", "\\u006")
                && request.member("input").node().valueStream().anyMatch(StoredItems::isReference);
    }

    /** The request with the tenant's own items in place of references to them. */
    byte[] resolve(RawObject request) {
        Field input = request.member("input");
        input.require(
                input.node().valueStream().filter(StoredItems::isReference).count() <= MOST_REFERENCES,
                "refers to more than " + MOST_REFERENCES + " stored items");
        ObjectNode changes = Trees.object();
        ArrayNode items = changes.putArray("input");
        input.items()
                .forEach(item -> items.add(isReference(item.node()) ? find((ObjectNode) item.node()) : item.node()));
        return request.patched(changes, Set.of());
    }

    private JsonNode find(ObjectNode reference) {
        Optional<JsonNode> stored = store.item(reference.path("id").asString(""));
        if (stored.isPresent()) {
            return stored.get();
        }
        // Its text can still be of use to a provider that does not sign its reasoning.
        if (isReasoning(reference)) {
            return reference.without("id");
        }
        throw Refusal.notFound(
                "stored item as " + JsonFaults.abbreviate(reference.path("id").asString("")));
    }

    private static boolean isReference(JsonNode item) {
        String type = item.path("type").asString("");
        return item.has("id")
                && (type.equals("item_reference")
                        || (type.isEmpty() && !(item.hasNonNull("content") && item.hasNonNull("role")))
                        || (isReasoning(item)
                                && item.path("encrypted_content").asString("").isEmpty()));
    }

    private static boolean isReasoning(JsonNode item) {
        return item.path("type").asString("").equals("reasoning");
    }
}
