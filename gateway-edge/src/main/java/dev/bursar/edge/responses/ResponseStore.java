package dev.bursar.edge.responses;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.LinkedDocuments;
import dev.bursar.kernel.secret.LinkedDocuments.Document;
import dev.bursar.kernel.secret.LinkedDocuments.NewDocument;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The stored responses of one workspace, or of the callers who have none, as one request sees them. Its methods block,
 * and charge what they hold to {@link Memory#CURRENT}.
 *
 * <p>A conversation is a chain of parts: each turn's input, then its output. A response and its items follow their turn's
 * output and repeat none of it. In format 1 a response has its whole conversation, and an item is a copy.
 */
final class ResponseStore {

    private static final Duration LIFETIME = Duration.ofDays(30);
    private static final int FORMAT = 2;

    private final LinkedDocuments documents;
    private final Requester requester;
    private final String prefix;

    private final Map<String, Optional<JsonNode>> outputs = new HashMap<>();

    /** @param outputId null in format 1 */
    private record Entry(JsonNode fields, @Nullable String outputId) {

        @Nullable
        CredentialId heldBy() {
            return fields.path("held_by")
                    .stringValueOpt()
                    .map(CredentialId::new)
                    .orElse(null);
        }
    }

    ResponseStore(LinkedDocuments documents, Access access) {
        this.documents = documents;
        this.requester = access.requester();
        this.prefix = access.owner().workspaceId() == null ? "" : access.owner().workspaceId() + "/";
    }

    JsonNode response(String id) {
        Entry entry = requireResponse(id);
        JsonNode response = entry.fields().path("response");
        if (entry.outputId() != null && response.path("output") instanceof ArrayNode output) {
            output(entry.outputId()).orElseThrow(() -> notFound(id)).forEach(output::add);
        }
        return response;
    }

    Optional<CredentialId> holderOf(String id) {
        return Optional.ofNullable(requireResponse(id).heldBy());
    }

    Conversation conversation(String id) {
        Entry entry = requireResponse(id);
        JsonNode response = entry.fields().path("response");
        List<byte[]> parts = entry.outputId() == null
                ? List.of(Trees.bytesOf(entry.fields().path("input")), Trees.bytesOf(outputOf(response)))
                : documents.chainTo(requester.tenantId(), entry.outputId(), Memory.CURRENT::take);
        if (parts.isEmpty()) {
            throw notFound(id);
        }
        return new Conversation(
                parts, entry.outputId(), entry.heldBy(), Link.count(response.at("/usage/total_tokens")));
    }

    Optional<JsonNode> item(String id) {
        return find(id, itemKey(id))
                .flatMap(entry -> entry.outputId() == null
                        ? Optional.of(entry.fields().path("item"))
                        : output(entry.outputId())
                                .map(items ->
                                        items.path(entry.fields().path("index").asInt())));
    }

    void keep(StoredResponse stored, @Nullable Conversation previous) {
        if (!StoredResponse.ID.matcher(stored.id()).matches()) {
            return;
        }
        String lastPartId = previous == null ? null : previous.lastPartId();
        // The earlier turns may have been deleted during the call, and are then stored again.
        if (lastPartId == null || !put(documentsOf(stored, lastPartId, List.of()))) {
            put(documentsOf(stored, null, previous == null ? List.of() : previous.parts()));
        }
    }

    /** Its turn stays for as long as a later response needs it. */
    void delete(String id) {
        List<String> keys = new ArrayList<>(List.of(responseKey(id)));
        outputOf(response(id)).forEach(item -> idOf(item).map(this::itemKey).ifPresent(keys::add));
        documents.deleteAll(requester.tenantId(), keys);
    }

    static JsonNode parse(byte[] stored) {
        JsonNode tree = Trees.readBounded(
                stored, excess -> new Refusal(ErrorCode.REQUEST_TOO_LARGE, "The stored response " + excess + "."));
        if (tree.isMissingNode()) {
            throw unreadable();
        }
        return tree;
    }

    private boolean put(List<NewDocument> all) {
        // For the ciphertext, and the database driver's copy of it.
        Memory.CURRENT.take(2
                * all.stream().mapToLong(document -> document.content().length).sum());
        return documents.putAll(requester, all);
    }

    private List<NewDocument> documentsOf(StoredResponse stored, @Nullable String parentId, List<byte[]> earlierParts) {
        JsonNode output = outputOf(stored.response());
        List<byte[]> parts = new ArrayList<>(earlierParts);
        parts.add(Trees.bytesOf(stored.input()));
        parts.add(Trees.bytesOf(output));
        // By id, since a provider may give two items the same one.
        Map<String, NewDocument> all = new LinkedHashMap<>();
        String last = parentId;
        for (byte[] part : parts) {
            String id = Ids.next("part");
            all.put(id, new NewDocument(id, last, part, null));
            last = id;
        }
        for (int index = 0; index < output.size(); index++) {
            Optional<String> key = idOf(output.get(index)).map(this::itemKey);
            if (key.isPresent()) {
                all.put(key.get(), entry(key.get(), last, Trees.object().put("index", index)));
            }
        }
        ObjectNode fields = Trees.object()
                .put("held_by", stored.heldBy() == null ? null : stored.heldBy().value());
        ObjectNode response = fields.putObject("response").setAll((ObjectNode) stored.response());
        if (!output.isEmpty()) {
            response.putArray("output");
        }
        all.put(responseKey(stored.id()), entry(responseKey(stored.id()), last, fields));
        return List.copyOf(all.values());
    }

    private static NewDocument entry(String key, @Nullable String outputId, ObjectNode fields) {
        return new NewDocument(key, outputId, Trees.bytesOf(fields.put("format", FORMAT)), LIFETIME);
    }

    private Entry requireResponse(String id) {
        return find(id, responseKey(id)).orElseThrow(() -> notFound(id));
    }

    private Optional<Entry> find(String id, String key) {
        return Optional.of(id)
                .filter(StoredResponse.ID.asMatchPredicate())
                .flatMap(valid -> documents.get(requester.tenantId(), key, Memory.CURRENT::take))
                .map(document -> {
                    JsonNode fields = parse(document.content());
                    if (fields.path("format").asInt(0) != (document.parentId() == null ? 1 : FORMAT)) {
                        throw unreadable();
                    }
                    return new Entry(fields, document.parentId());
                });
    }

    /** A request can refer to many items of one output. */
    private Optional<JsonNode> output(String partId) {
        return outputs.computeIfAbsent(
                partId,
                id -> documents
                        .get(requester.tenantId(), id, Memory.CURRENT::take)
                        .map(Document::content)
                        .map(ResponseStore::parse));
    }

    private static JsonNode outputOf(JsonNode response) {
        return response.path("output") instanceof ArrayNode output ? output : Trees.NODES.arrayNode();
    }

    private static Optional<String> idOf(JsonNode item) {
        return Optional.of(item.path("id").asString("")).filter(StoredResponse.ID.asMatchPredicate());
    }

    private String responseKey(String id) {
        return prefix + "response/" + id;
    }

    private String itemKey(String id) {
        return prefix + "response-item/" + id;
    }

    private static Refusal notFound(String id) {
        return Refusal.notFound("stored response as " + JsonFaults.abbreviate(id));
    }

    private static Refusal unreadable() {
        return new Refusal(ErrorCode.INTERNAL_ERROR, "The stored response cannot be read.");
    }
}
