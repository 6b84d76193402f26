package dev.bursar.edge.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.wire.Trees;
import io.modelcontextprotocol.json.jackson3.JacksonMcpJsonMapper;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.json.JsonMapper;

/** How Bursar writes MCP, to clients and to servers. */
final class McpWire {
    static final String NAME = "Bursar";
    static final String VERSION =
            requireNonNullElse(McpWire.class.getPackage().getImplementationVersion(), "development");
    static final JacksonMcpJsonMapper MAPPER = new JacksonMcpJsonMapper(JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build());

    private McpWire() {}

    static byte[] bytesOf(Object message) {
        return Trees.bytesOf(MAPPER.getJsonMapper(), message);
    }
}
