package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** One server-sent event. */
public record SseEvent(@Nullable String name, String data) {
    public static SseEvent of(String data) {
        return new SseEvent(null, data);
    }

    public static SseEvent of(JsonNode data) {
        return of(data.toString());
    }

    /** An event that is named after its type, as Anthropic's and the Responses API's are. */
    public static SseEvent named(JsonNode data) {
        return new SseEvent(data.path("type").stringValue(), data.toString());
    }

    public byte[] toBytes() {
        String nameLine = name == null ? "" : "event: " + name + "\n";
        return (nameLine + "data: " + data.replace("\n", "\ndata: ") + "\n\n").getBytes(UTF_8);
    }
}
