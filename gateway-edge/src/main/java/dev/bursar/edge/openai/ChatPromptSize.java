package dev.bursar.edge.openai;

import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.Tokens;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.kernel.json.JsonFaults;
import java.util.Set;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/** Measures a chat request. All of it counts, since tools and schemas are part of the prompt too. */
final class ChatPromptSize implements PromptSize {
    private static final Set<String> ATTACHMENTS = Set.of("image_url", "input_audio", "file");
    /** Audio and documents are billed by length; this is generous for the densest of their encodings. */
    private static final int ENCODED_BYTES_PER_TOKEN = 16;
    /** Chat templates wrap the messages in tokens of their own. */
    private static final int TEMPLATE_TOKENS = 8;

    private final RawObject body;
    private int attachments;
    private long attachmentBytes;
    private long imageBytes;

    ChatPromptSize(RawObject body) {
        this.body = body;
        try (JsonParser parser = body.tokens()) {
            while (parser.nextToken() != null) {
                if (isAttachment(parser)) {
                    boolean image = parser.currentName().equals("image_url");
                    long start = parser.currentTokenLocation().getByteOffset();
                    long size = parser.skipChildren().currentLocation().getByteOffset() - start;
                    attachments++;
                    attachmentBytes += size;
                    imageBytes += image ? size : 0;
                }
            }
        }
    }

    @Override
    public long bound() {
        return body.size() - attachmentBytes + attachmentTokens();
    }

    @Override
    public long count() {
        long tokens = TEMPLATE_TOKENS + attachmentTokens();
        try (JsonParser parser = body.tokens()) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (isAttachment(parser)) {
                    parser.skipChildren();
                } else if (token.isScalarValue() || token == JsonToken.PROPERTY_NAME) {
                    tokens += 1 + Tokens.count(parser.getString());
                }
            }
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        }
        return tokens;
    }

    @Override
    public long guess() {
        return Tokens.guessFromBytes(body.size() - attachmentBytes + attachmentTokens());
    }

    private long attachmentTokens() {
        return (long) attachments * TOKENS_PER_ATTACHMENT + (attachmentBytes - imageBytes) / ENCODED_BYTES_PER_TOKEN;
    }

    /** Only at messages[].content[].NAME, so that a tool's parameter called "file" is still counted as text. */
    private static boolean isAttachment(JsonParser parser) {
        if (parser.currentToken() != JsonToken.START_OBJECT
                || parser.streamReadContext().getNestingDepth() != 6) {
            return false;
        }
        String name = parser.currentName();
        return name != null
                && ATTACHMENTS.contains(name)
                && parser.streamReadContext().pathAsPointer().toString().startsWith("/messages/");
    }
}
