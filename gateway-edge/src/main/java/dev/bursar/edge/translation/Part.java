package dev.bursar.edge.translation;

import dev.bursar.edge.wire.EncodedString;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.json.WireName;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaTypeFactory;
import tools.jackson.databind.JsonNode;

/** A piece of a message, in no protocol's shape. */
public sealed interface Part {
    /** Asks the provider to cache the prompt up to and including what has the mark. */
    enum CacheMark {
        FIVE_MINUTES,
        ONE_HOUR
    }

    /** Whose signature a piece of reasoning has. Only that provider takes it back. */
    enum Signer implements WireName {
        NONE,
        ANTHROPIC,
        /** The signature is the whole of it. */
        ANTHROPIC_REDACTED,
        GEMINI,
        OPENAI
    }

    default @Nullable CacheMark cache() {
        return null;
    }

    default Part withCache(@Nullable CacheMark mark) {
        return this;
    }

    /** @param json the text as a JSON string, which may be written again without having been decoded */
    record Text(JsonNode json, @Nullable CacheMark cache) implements Part {
        public Text(String text, @Nullable CacheMark cache) {
            this(Trees.NODES.stringNode(text), cache);
        }

        public static Text of(String text) {
            return new Text(text, null);
        }

        public static Text of(Field string) {
            return new Text(string.string(), null);
        }

        public static Text joined(List<Text> texts, String separator) {
            return texts.size() == 1
                    ? texts.get(0)
                    : of(texts.stream().map(Text::text).collect(Collectors.joining(separator)));
        }

        public String text() {
            return json.stringValue();
        }

        public boolean isEmpty() {
            return EncodedString.isEmpty(json);
        }

        public boolean isBlank() {
            return EncodedString.isBlank(json);
        }

        @Override
        public Part withCache(@Nullable CacheMark mark) {
            return new Text(json, mark);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Text that && text().equals(that.text()) && cache == that.cache;
        }

        @Override
        public int hashCode() {
            return Objects.hash(text(), cache);
        }
    }

    /**
     * An image, document, sound or video.
     *
     * @param content a URL, or the bytes in standard base64
     */
    record Media(
            String mimeType,
            boolean isUrl,
            String content,
            @Nullable String name,
            @Nullable CacheMark cache) implements Part {
        private static final Pattern DATA_URL = Pattern.compile("data:([\\w.+-]+/[\\w.+-]+)(?:;[\\w=.-]+)*?;base64,");

        public static Media inline(String mimeType, String base64, @Nullable String name) {
            return new Media(mimeType, false, base64.replace('-', '+').replace('_', '/'), name, null);
        }

        /** @param usualType for a link whose name does not tell */
        public static Media fromUrl(Field field, String usualType, @Nullable String name) {
            String url = field.text();
            Matcher data = DATA_URL.matcher(url).region(0, Math.min(url.length(), 200));
            if (data.lookingAt()) {
                return inline(data.group(1), url.substring(data.end()), name);
            }
            field.require(!url.startsWith("data:"), "must be a base64 data URL with a media type");
            String type = MediaTypeFactory.getMediaType(url.replaceFirst("[?#].*", ""))
                    .map(Object::toString)
                    .orElse(usualType);
            return new Media(
                    type.regionMatches(0, usualType, 0, usualType.indexOf('/')) ? type : usualType,
                    true,
                    url,
                    name,
                    null);
        }

        public boolean is(String kind) {
            return mimeType.startsWith(kind + "/");
        }

        public String asUrl() {
            return isUrl ? content : "data:" + mimeType + ";base64," + content;
        }

        /** For an error message. */
        public String description() {
            return "A file of type " + JsonFaults.abbreviate(mimeType) + (isUrl ? " given by URL" : "");
        }

        public String subtype() {
            return mimeType.substring(mimeType.indexOf('/') + 1);
        }

        @Override
        public Part withCache(@Nullable CacheMark mark) {
            return new Media(mimeType, isUrl, content, name, mark);
        }
    }

    /**
     * @param arguments JSON text, as the model wrote it
     * @param signature Gemini's, which it wants back with the call
     */
    record ToolCall(
            String id,
            String name,
            String arguments,
            @Nullable String signature,
            @Nullable CacheMark cache) implements Part {
        /** For protocols that have an object here. A model's broken JSON is kept, as text. */
        public JsonNode argumentsObject() {
            JsonNode parsed = Trees.readOrMissing(arguments.isBlank() ? "{}" : arguments);
            return parsed.isObject() ? parsed : Trees.object().put("malformed_arguments", arguments);
        }

        @Override
        public Part withCache(@Nullable CacheMark mark) {
            return new ToolCall(id, name, arguments, signature, mark);
        }
    }

    record ToolResult(
            String callId,
            List<Part> content,
            boolean isError,
            @Nullable CacheMark cache) implements Part {
        public String text() {
            return joined().text();
        }

        public Text joined() {
            return Text.joined(Message.only(Text.class, content), "\n");
        }

        @Override
        public Part withCache(@Nullable CacheMark mark) {
            return new ToolResult(callId, content, isError, mark);
        }
    }

    /** @param signature empty if it has none */
    record Thinking(String text, Signer signer, String signature) implements Part {
        public static Thinking unsigned(String text) {
            return new Thinking(text, Signer.NONE, "");
        }

        public Thinking withText(String newText) {
            return new Thinking(newText, signer, signature);
        }

        public boolean isClaudes() {
            return signer == Signer.ANTHROPIC || signer == Signer.ANTHROPIC_REDACTED;
        }
    }
}
