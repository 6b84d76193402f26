package dev.bursar.edge.media;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Multipart;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.message.Ids;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The body of a request to one of OpenAI's media endpoints, which is JSON or a multipart form. */
final class Form {

    private final @Nullable RawObject json;
    private final @Nullable Multipart multipart;

    Form(@Nullable String contentType, byte[] bytes) {
        boolean isMultipart = Multipart.isType(contentType);
        this.json = isMultipart ? null : RawObject.parse(bytes);
        this.multipart = isMultipart ? new Multipart(contentType, bytes) : null;
    }

    Field field(String name) {
        return json != null ? json.member(name) : requireNonNull(multipart).field(name);
    }

    /** A form cannot tell a number from text that looks like one. */
    String text(String name) {
        return field(name).node().asString("");
    }

    String model(@Nullable String fallback) {
        return fallback != null && !field("model").isPresent()
                ? fallback
                : field("model").modelName();
    }

    /** The uploaded files, each as a character per byte. */
    List<String> files() {
        return multipart == null
                ? List.of()
                : multipart.entries().stream()
                        .filter(entry -> entry.fileName() != null)
                        .map(Multipart.Entry::content)
                        .toList();
    }

    Draft draft(String action, Link link) {
        if (link.route().protocol() != Protocol.CHAT) {
            throw link.cannotServe("A request to " + action);
        }
        String model = link.route().upstreamModel();
        if (json != null) {
            return limit -> new Outbound(
                    action, json.patched(Trees.object().put("model", model), ClientRequest.NEVER_FORWARDED));
        }
        String boundary = Ids.next("bursar") + Ids.next("");
        return limit -> new Outbound(
                        action, requireNonNull(multipart).write(model, ClientRequest.NEVER_FORWARDED, boundary))
                .with(Map.of("content-type", "multipart/form-data; boundary=" + boundary));
    }
}
