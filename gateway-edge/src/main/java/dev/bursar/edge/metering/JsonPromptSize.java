package dev.bursar.edge.metering;

import dev.bursar.edge.wire.RawObject;
import dev.bursar.kernel.json.JsonFaults;
import java.io.Writer;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.TokenStreamContext;

/** Measures a request in any protocol. All of it counts, since tools and schemas are part of the prompt too. */
public final class JsonPromptSize implements PromptSize {
    /** Audio and documents are billed by length; this is generous for the densest of their encodings. */
    private static final int ENCODED_BYTES_PER_TOKEN = 16;
    /** Chat templates wrap the messages in tokens of their own. */
    private static final int TEMPLATE_TOKENS = 8;

    private static final int LONGEST_PATH = 100;

    private static final Set<String> KIND_FIELDS = Set.of("type", "media_type", "mimeType", "mime_type");

    private static final Pattern TEXT_KIND = Pattern.compile("(?i)^text|^content$|json|xml$|script|yaml|x-python");

    /** A text's data URL, or a start that escapes could make into one. */
    private static final Pattern TEXT_URL = Pattern.compile("(?i)^\"data:text|\\\\u");

    private final RawObject body;
    private final Attachments attachments;
    private long attachmentBytes;
    private long attachmentTokens;
    private int attachmentCount;

    /**
     * Where a protocol has images and files. The path matters, so that a tool's parameter of the same name is still text.
     *
     * @param path a pattern of JSON pointers
     */
    public record Attachments(Set<String> names, Pattern path) {
        public static final Attachments NONE = at("");

        public static Attachments at(String parents, String... names) {
            return new Attachments(Set.of(names), Pattern.compile(parents + "/\\w+"));
        }
    }

    public JsonPromptSize(RawObject body, Attachments attachments) {
        this.body = body;
        this.attachments = attachments;
        try (JsonParser parser = body.tokens()) {
            while (!attachments.names().isEmpty() && parser.nextToken() != null) {
                if (isAttachment(parser)) {
                    measure(parser);
                }
            }
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        }
    }

    @Override
    public long bound() {
        return body.size() - attachmentBytes + attachmentTokens;
    }

    @Override
    public long count(long enough) {
        long tokens = TEMPLATE_TOKENS + attachmentTokens;
        try (JsonParser parser = body.tokens()) {
            for (JsonToken token = parser.nextToken(); token != null && tokens <= enough; token = parser.nextToken()) {
                if (isAttachment(parser)) {
                    parser.nextToken();
                    parser.skipChildren();
                } else if (token == JsonToken.VALUE_STRING) {
                    tokens += 1 + Tokens.countString(parser, enough - tokens);
                } else if (token.isScalarValue() || token == JsonToken.PROPERTY_NAME) {
                    tokens += 1 + Tokens.count(parser.getString(), enough - tokens);
                }
            }
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        }
        return tokens;
    }

    @Override
    public long guess() {
        return Tokens.guessFromBytes(bound());
    }

    @Override
    public int attachments() {
        return attachmentCount;
    }

    private boolean isAtTextUrl(JsonParser parser) {
        return TEXT_URL.matcher(
                        body.peek((int) parser.currentTokenLocation().getByteOffset(), "\"data:text\\".length()))
                .find();
    }

    private boolean isAttachment(JsonParser parser) {
        return parser.currentToken() == JsonToken.PROPERTY_NAME
                && attachments.names().contains(parser.currentName())
                && hasShortPath(parser.streamReadContext())
                && attachments
                        .path()
                        .matcher(parser.streamReadContext().pathAsPointer().toString())
                        .matches();
    }

    /** A path can be megabytes long, and would be spelled out for every name in its object. */
    private static boolean hasShortPath(TokenStreamContext place) {
        int length = 0;
        for (TokenStreamContext step = place; step != null && length <= LONGEST_PATH; step = step.getParent()) {
            length += 1 + (step.hasCurrentName() ? step.currentName().length() : 0);
        }
        return length <= LONGEST_PATH;
    }

    private void measure(JsonParser parser) {
        String kind = parser.currentName();
        boolean isObject = parser.nextToken() == JsonToken.START_OBJECT;
        long start = parser.currentTokenLocation().getByteOffset();
        boolean isText = isAtTextUrl(parser) && !isObject;
        for (String name = isObject ? parser.nextName() : null; name != null; name = parser.nextName()) {
            boolean isKind = parser.nextToken() == JsonToken.VALUE_STRING
                    && KIND_FIELDS.contains(name)
                    && !parser.getString().equals("base64");
            isText |= isAtTextUrl(parser);
            kind = isKind ? parser.getString() : kind;
            parser.skipChildren();
        }
        if (parser.skipChildren().currentToken() == JsonToken.VALUE_STRING) {
            // Only reading a string shows where it ends.
            parser.readString(Writer.nullWriter());
        }
        long size = parser.currentLocation().getByteOffset() - start;
        attachmentBytes += size;
        attachmentCount++;
        if (isText || TEXT_KIND.matcher(kind).find()) {
            attachmentTokens += size;
        } else {
            attachmentTokens += TOKENS_PER_ATTACHMENT + (kind.startsWith("image") ? 0 : size / ENCODED_BYTES_PER_TOKEN);
        }
    }
}
