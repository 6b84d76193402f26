package dev.bursar.app.sdk;

import com.openai.errors.OpenAIServiceException;
import dev.bursar.app.support.TestTenant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;

/** The client's part in {@link Weather}, through one official SDK, which also keeps the history in its own way. */
public interface SdkConversation {
    List<String> RESULTS = List.of("sunny", "noon");

    /**
     * @param calls each as its name, a space and its arguments
     * @param wantsTools whether the answer's stop reason says so, where the protocol has one for it
     */
    record Turn(
            String text,
            String reasoning,
            List<String> calls,
            boolean wantsTools,
            long input,
            long cached,
            long output) {}

    /** Sends the history, adds the answer to it, and adds {@link #RESULTS} if the answer calls tools. */
    Turn next(String model, boolean stream);

    static Stream<Named<Function<TestTenant, SdkConversation>>> all() {
        return Stream.of(
                Named.of("chat", ChatConversation::new),
                Named.of("responses", ResponsesConversation::new),
                Named.of("anthropic", AnthropicConversation::new),
                Named.of("gemini", GeminiConversation::new));
    }

    /** The HTTP status that the SDK's own exception carries. */
    static int statusOf(Throwable failure) {
        if (failure instanceof com.google.genai.errors.ApiException google) {
            return google.code();
        }
        return failure instanceof com.anthropic.errors.AnthropicServiceException anthropic
                ? anthropic.statusCode()
                : ((OpenAIServiceException) failure).statusCode();
    }
}
