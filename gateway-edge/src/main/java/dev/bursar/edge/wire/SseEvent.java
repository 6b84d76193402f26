package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/** One server-sent event. */
public record SseEvent(@Nullable String name, String data) {
    public static SseEvent of(String data) {
        return new SseEvent(null, data);
    }

    public byte[] toBytes() {
        String nameLine = name == null ? "" : "event: " + name + "\n";
        return (nameLine + "data: " + data.replace("\n", "\ndata: ") + "\n\n").getBytes(UTF_8);
    }
}
