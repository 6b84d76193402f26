package dev.bursar.edge.translation;

import dev.bursar.edge.anthropic.MessagesEncoder;
import dev.bursar.edge.bedrock.ConverseEncoder;
import dev.bursar.edge.gemini.GeminiEncoder;
import dev.bursar.edge.openai.ChatEncoder;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.routing.Protocol;

/** One protocol, as it is spoken to a provider. */
public interface ProviderCodec {
    /** @throws Refusal if the prompt has something that the protocol cannot carry */
    Draft write(Prompt prompt, Link link, boolean streamed);

    AnswerReader reader(Link link, AnswerSink sink);

    static ProviderCodec of(Protocol protocol) {
        return switch (protocol) {
            case CHAT -> new ChatEncoder();
            case ANTHROPIC -> new MessagesEncoder();
            case GEMINI -> new GeminiEncoder();
            case CONVERSE -> new ConverseEncoder();
        };
    }

    static String askForJson(Link link) {
        link.note("asked for a JSON object in the system prompt");
        return "Answer with one JSON object and nothing else.";
    }

    /** Reasoning is of use only to the provider that signed it, and another would refuse the request. */
    static void noteDroppedReasoning(Link link) {
        link.note("dropped earlier reasoning that this provider cannot take back");
    }

    static void noteDroppedCacheMarks(Prompt prompt, Link link) {
        if (prompt.cacheMarkCount() > 0) {
            link.note("dropped cache markers, as the provider caches by itself or not at all");
        }
    }
}
