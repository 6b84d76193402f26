package dev.bursar.edge.openai;

import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.SseParser;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import java.io.ByteArrayOutputStream;
import java.util.BitSet;
import tools.jackson.databind.JsonNode;

/** Passes a chat stream through, and keeps back everything from its last finish reason on. */
final class ChatStream implements AnswerStream {
    private static final String DONE = "[DONE]";
    private static final int MAX_KEPT_BYTES = 1024 * 1024;

    private final SseParser parser = new SseParser();
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private final BitSet finished = new BitSet();
    private final Secret key;
    private final UsageMeter meter;
    private final int answers;
    private final boolean clientWantsUsage;
    private boolean hasChunks;
    private boolean closed;

    ChatStream(Secret key, UsageMeter meter, int answers, boolean clientWantsUsage) {
        this.key = key;
        this.meter = meter;
        this.answers = answers;
        this.clientWantsUsage = clientWantsUsage;
    }

    @Override
    public void accept(byte[] chunk, ByteArrayOutputStream frames) {
        parser.feed(chunk).forEach(event -> relay(event, frames));
    }

    @Override
    public void finish(ByteArrayOutputStream frames) {
        // A cut can leave half a frame, which is then not a fault of its own.
        parser.finish().stream()
                .filter(event -> event.data().strip().equals(DONE)
                        || OpenAiJson.treeOf(event.data()).isObject())
                .forEach(event -> relay(event, frames));
    }

    @Override
    public boolean isClosed() {
        return closed;
    }

    /** Some compatible servers leave out [DONE], and others the finish reason. */
    @Override
    public boolean isComplete() {
        return (closed && hasChunks) || allFinished();
    }

    @Override
    public byte[] ending() {
        kept.writeBytes(SseEvent.of(DONE).toBytes());
        return kept.toByteArray();
    }

    private void relay(SseEvent event, ByteArrayOutputStream frames) {
        closed |= event.data().strip().equals(DONE);
        if (closed || event.data().isBlank()) {
            return;
        }
        JsonNode chunk = OpenAiJson.treeOf(event.data());
        if (!chunk.isObject()) {
            throw new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's stream has a frame that is not JSON.");
        }
        OpenAiJson.throwIfError(chunk, key);
        OpenAiJson.meter(chunk, meter, key);
        hasChunks = true;
        noteFinishes(chunk);
        if (!clientWantsUsage && chunk.path("choices").isEmpty() && chunk.hasNonNull("usage")) {
            return;
        }
        if (kept.size() > MAX_KEPT_BYTES) {
            // The provider goes on after its finish reason, so that was not the end.
            frames.writeBytes(kept.toByteArray());
            kept.reset();
        }
        (allFinished() ? kept : frames).writeBytes(event.toBytes());
    }

    private void noteFinishes(JsonNode chunk) {
        for (JsonNode choice : chunk.path("choices")) {
            int index = choice.path("index").asInt(0);
            if (index >= 0
                    && index < answers
                    && !choice.path("finish_reason").stringValue("").isEmpty()) {
                finished.set(index);
            }
        }
    }

    private boolean allFinished() {
        return finished.cardinality() == answers;
    }
}
