package dev.bursar.edge.protocol;

import dev.bursar.edge.wire.EventSource;
import dev.bursar.edge.wire.SseParser;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Reads one answer in a provider's protocol: its content goes to an {@link AnswerSink}, and its usage to the meter.
 * It throws if the provider reports an error.
 */
public interface AnswerReader {
    void readWhole(JsonNode body);

    void readEvent(@Nullable String name, JsonNode data);

    Progress progress();

    /** The stream has ended in {@code [DONE]}, which some protocols take as the end of the answer. */
    default void readDone() {}

    default EventSource newEventSource() {
        return new SseParser();
    }

    static Refusal notAnAnswer() {
        return new Refusal(
                ErrorCode.PROVIDER_ERROR,
                "The provider's answer is not in its protocol's shape. Check the credential's base_url.");
    }
}
