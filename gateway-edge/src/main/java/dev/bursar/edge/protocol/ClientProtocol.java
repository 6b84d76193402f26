package dev.bursar.edge.protocol;

import tools.jackson.databind.JsonNode;

/** The shape in which a family of SDKs expects errors. */
public interface ClientProtocol {
    JsonNode errorBody(ErrorReply error);

    /** Only Anthropic's SDKs know its 529. */
    default int statusOf(ErrorReply error) {
        return error.status() == 529 ? 503 : error.status();
    }
}
