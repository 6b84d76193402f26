package dev.bursar.edge.responses;

import dev.bursar.kernel.credential.CredentialId;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A finished response, as it is to be stored.
 *
 * @param input the items of its own request, without the earlier turns
 * @param heldBy the credential whose provider keeps a copy of its own; null if the response was translated
 */
record StoredResponse(
        JsonNode response, JsonNode input, @Nullable CredentialId heldBy) {

    static final Pattern ID = Pattern.compile("[\\w.:=-]{1,500}");

    String id() {
        return response.path("id").stringValue("");
    }
}
