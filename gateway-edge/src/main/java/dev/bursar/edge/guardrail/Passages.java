package dev.bursar.edge.guardrail;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.wire.Multipart;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.SseParser;
import dev.bursar.edge.wire.Texts;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ContainerNode;
import tools.jackson.databind.node.ObjectNode;

/** The texts in a request or an answer, in any protocol, and the means to change them. A stream's pieces are joined, so a match can span them. */
final class Passages {
    private static final Set<String> TEXT = Set.of(
            "content",
            "text",
            "input",
            "output",
            "prompt",
            "suffix",
            "system",
            "instructions",
            "description",
            "title",
            "context",
            "user",
            "query",
            "revised_prompt",
            "data",
            "arguments",
            "partial_json",
            "delta",
            "refusal",
            "reasoning",
            "reasoning_content",
            "thinking",
            "transcript",
            "word",
            "code",
            "cited_text",
            "systemInstruction",
            "system_instruction");

    /** In an object under these names, all text is the user's or the model's. */
    private static final Set<String> FREE_FORM = Set.of(
            "input",
            "args",
            "functionResponse",
            "function_response",
            "metadata",
            "variables",
            "arguments",
            "structuredContent");

    /** These spell the text out a second time. */
    private static final Set<String> ECHOES = Set.of("logprobs", "logprobsResult");

    private static final List<String> POSITIONS = List.of("index", "output_index", "content_index", "summary_index");
    private static final int PIECE_BYTES = 256;
    private static final Pattern BASE_64 = Pattern.compile("[\\w+/=-]{200}");

    private final Map<String, List<Piece>> passages = new LinkedHashMap<>();
    private final List<Runnable> onChange = new ArrayList<>();
    private @Nullable Supplier<byte[]> writer;
    private boolean ofTool;
    private boolean unreadable;
    private boolean changed;

    private static final class Piece {
        /** Null for a text that cannot be changed. */
        private final @Nullable Consumer<String> store;

        private String text;

        Piece(String text, @Nullable Consumer<String> store) {
            this.text = text;
            this.store = store;
        }
    }

    /** @param joined whether pieces with the same path belong together */
    private record Place(String path, String name, boolean free, boolean joined) {}

    private Passages() {}

    static Passages ofRequest(byte[] body) {
        return ofJson(Trees.readOrMissing(body), false);
    }

    /** A tool's arguments or result, where names and links are free text too. */
    static Passages ofTool(JsonNode tree) {
        Passages document = new Passages();
        document.ofTool = true;
        return document.read(tree, false);
    }

    /** A transcript can be plain text. */
    static Passages ofAnswer(byte[] body) {
        String text = Texts.decode(body);
        if (text.stripLeading().startsWith("{")) {
            return ofJson(Trees.readOrMissing(body), false);
        }
        Passages plain = new Passages();
        Piece whole = new Piece(text, stored -> {});
        plain.passages.put("", List.of(whole));
        plain.writer = () -> Texts.encode(whole.text);
        return plain;
    }

    /** Server-sent events, or Gemini's one array. */
    static Passages ofStream(byte[] frames) {
        if (frames.length > 0 && frames[0] == '[') {
            return ofJson(Trees.readOrMissing(frames), true);
        }
        Passages stream = new Passages();
        List<Supplier<SseEvent>> events = new ArrayList<>();
        for (SseEvent event : new SseParser().feed(frames)) {
            JsonNode data = Trees.readOrMissing(event.bytes());
            stream.unreadable |= data.isMissingNode() && !event.is("[DONE]");
            stream.collect(data, new Place(data.path("type").asString(""), "", false, true), stored -> {});
            events.add(() -> data.isContainer() ? new SseEvent(event.name(), Trees.bytesOf(data)) : event);
        }
        stream.writer = () -> {
            ChunkedBuffer out = new ChunkedBuffer(Memory.CURRENT);
            events.forEach(event -> out.writeBytes(event.get().toBytes()));
            return out.drain();
        };
        return stream;
    }

    /** A form can be read, but not changed. */
    static Passages ofForm(Multipart form) {
        Passages fields = new Passages();
        form.entries().stream()
                .filter(entry -> entry.fileName() == null && TEXT.contains(entry.name()))
                .forEach(entry -> fields.add("", false, new Piece(entry.text(), stored -> {})));
        return fields;
    }

    private static Passages ofJson(JsonNode root, boolean streamed) {
        return new Passages().read(root, streamed);
    }

    private Passages read(JsonNode root, boolean streamed) {
        unreadable = root.isMissingNode();
        for (JsonNode part : streamed ? root : List.of(root)) {
            collect(part, new Place("", "", false, streamed), stored -> {});
        }
        writer = () -> Trees.bytesOf(root);
        return this;
    }

    List<String> texts() {
        if (unreadable) {
            throw new Refusal(ErrorCode.GUARDRAIL_UNAVAILABLE, "Its JSON has too many values, or cannot be read.");
        }
        return passages.values().stream().map(Passages::textOf).toList();
    }

    /** False if these texts cannot be changed. Within a text, the cuts must be in order and apart. */
    boolean replace(List<Finding.Cut> cuts) {
        List<List<Piece>> all = List.copyOf(passages.values());
        if (writer == null || cuts.stream().anyMatch(cut -> all.get(cut.text()).get(0).store == null)) {
            return false;
        }
        cuts.stream()
                .collect(Collectors.groupingBy(Finding.Cut::text))
                .forEach((index, own) -> replace(all.get(index), JsonCuts.fit(textOf(all.get(index)), own)));
        changed = true;
        return true;
    }

    Optional<byte[]> changedBytes() {
        if (!changed) {
            return Optional.empty();
        }
        onChange.forEach(Runnable::run);
        return Optional.ofNullable(writer).map(Supplier::get);
    }

    private static String textOf(List<Piece> pieces) {
        return pieces.stream().map(piece -> piece.text).collect(Collectors.joining());
    }

    /** A replacement goes into the piece in which its cut begins. */
    private static void replace(List<Piece> pieces, List<Finding.Cut> cuts) {
        int offset = 0;
        int next = 0;
        int cutUntil = 0;
        for (Piece piece : pieces) {
            int end = offset + piece.text.length();
            StringBuilder text = new StringBuilder();
            for (; next < cuts.size() && cuts.get(next).start() < end; next++) {
                text.append(
                                piece.text,
                                Math.max(cutUntil, offset) - offset,
                                cuts.get(next).start() - offset)
                        .append(cuts.get(next).replacement());
                cutUntil = cuts.get(next).end();
            }
            piece.text = text.append(
                            piece.text, Math.min(Math.max(cutUntil, offset), end) - offset, piece.text.length())
                    .toString();
            requireNonNull(piece.store).accept(piece.text);
            offset = end;
        }
    }

    private void collect(JsonNode node, Place place, Consumer<String> store) {
        if (node instanceof ObjectNode object) {
            collectMembers(object, place);
        } else if (node instanceof ArrayNode array) {
            for (int index = 0; index < array.size(); index++) {
                int at = index;
                // Where a stream numbers its items, the number counts. Gemini's parts simply follow on.
                String step = array.get(at).has("index") || place.name().equals("parts") ? "/" : "/" + at;
                collect(
                        array.get(at),
                        new Place(place.path() + step, place.name(), place.free(), place.joined()),
                        text -> array.set(at, text));
            }
        } else if (place.free()
                ? node.isString() || node.isIntegralNumber()
                : node.isString() && isText(place.name(), node.stringValue())) {
            add(place.path(), place.joined() && !place.free(), new Piece(node.asString(), store));
        }
    }

    private void collectMembers(ObjectNode object, Place place) {
        String path = place.joined()
                ? place.path()
                        + POSITIONS.stream()
                                .map(name -> object.path(name).asString("0"))
                                .toList()
                        + object.path("thought").asBoolean(false)
                : "";

        if (ofTool && place.free()) {
            object.propertyNames().forEach(name -> add(path, false, new Piece(name, null)));
        }
        object.forEachEntry((name, value) -> {
            if (!place.free() && ECHOES.contains(name) && value.isContainer()) {
                onChange.add(() -> ((ContainerNode<?>) value).removeAll());
            } else {
                collect(
                        value,
                        new Place(
                                path + name,
                                name,
                                place.free()
                                        || (FREE_FORM.contains(name)
                                                && (value.isObject() || name.equals("structuredContent"))),
                                place.joined()),
                        text -> object.put(name, text));
            }
        });
    }

    private boolean isText(String name, String value) {
        return (TEXT.contains(name) || (ofTool && (name.equals("name") || name.equals("uri"))))
                && !(name.equals("data") && BASE_64.matcher(value).lookingAt());
    }

    private void add(String path, boolean joined, Piece piece) {
        if (!piece.text.isEmpty()) {
            // The text is copied once more to be searched.
            Memory.CURRENT.take(PIECE_BYTES
                    + 2L * path.length()
                    + (long) piece.text.length() * Texts.bytesPerCharacter(piece.text));
            passages.computeIfAbsent(joined ? path : "#" + passages.size(), absent -> new ArrayList<>())
                    .add(piece);
        }
    }
}
