package dev.bursar.edge.translation;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.translation.Part.CacheMark;
import dev.bursar.edge.translation.Part.Media;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Part.ToolResult;
import dev.bursar.edge.wire.Trees;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Random conversations in the form that {@link Normaliser} gives, with only what one protocol can express. */
record Conversations(Random random, Provider.Api api) {
    private static final int[] LETTERS = "ab \"\\{}\n\té世🙂".codePoints().toArray();

    String text() {
        return "x"
                + random.ints(random.nextInt(12), 0, LETTERS.length)
                        .mapToObj(index -> Character.toString(LETTERS[index]))
                        .collect(Collectors.joining());
    }

    <T> T maybe(T value) {
        return random.nextBoolean() ? value : null;
    }

    Prompt prompt() {
        List<Message> messages = new ArrayList<>();
        if (random.nextBoolean()) {
            messages.add(new Message(
                    Message.Speaker.SYSTEM,
                    List.of(new Text(text(), api == Provider.Api.ANTHROPIC ? maybe(CacheMark.ONE_HOUR) : null))));
        }
        messages.add(new Message(
                Message.Speaker.USER, List.of(Text.of(text()), Media.inline("image/png", "iVBO+/8=", null))));
        for (int turn = random.nextInt(4); turn > 0; turn--) {
            List<Part> answer = answer("t" + turn);
            List<Part> reply = new ArrayList<>();
            Message.only(ToolCall.class, answer)
                    .forEach(call -> reply.add(new ToolResult(
                            call.id(),
                            List.of(Text.of(text())),
                            api != Provider.Api.OPENAI && random.nextBoolean(),
                            null)));
            reply.add(Text.of(text()));
            messages.addAll(
                    List.of(new Message(Message.Speaker.ASSISTANT, answer), new Message(Message.Speaker.USER, reply)));
        }
        Prompt.Choice choice = Prompt.Choice.values()[random.nextInt(3)];
        JsonNode schema = Trees.readOrMissing(
                "{\"type\":\"object\",\"properties\":{\"const\":{\"type\":\"string\"}},\"required\":[\"const\"],\"additionalProperties\":false}");
        Prompt.Tools tools = new Prompt.Tools(
                List.of(new Prompt.Tool("look", maybe(text()), schema, false, null)),
                choice,
                choice == Prompt.Choice.REQUIRED ? maybe("look") : null,
                api == Provider.Api.GEMINI || choice == Prompt.Choice.NONE || random.nextBoolean());
        Prompt.Sampling sampling = new Prompt.Sampling(
                maybe(new BigDecimal("0.25")), maybe(new BigDecimal("0.9")), null, null, null, null, List.of(text()));
        return new Prompt(
                messages,
                tools,
                sampling,
                null,
                maybe(new Prompt.OutputFormat(schema, api == Provider.Api.OPENAI ? "reply" : null)),
                1 + random.nextInt(9_999));
    }

    /** Reasoning that this provider signs, text, and calls. */
    List<Part> answer(String idPrefix) {
        List<Part> parts = new ArrayList<>();
        if (random.nextBoolean()) {
            parts.add(
                    switch (api) {
                        case ANTHROPIC ->
                            new Thinking(random.nextBoolean() ? text() : "", Signer.ANTHROPIC, "c2ln+/==");
                        case GEMINI -> new Thinking(text(), Signer.GEMINI, "c2ln+/==");
                        default -> Thinking.unsigned(text());
                    });
        }
        if (api == Provider.Api.ANTHROPIC && random.nextBoolean()) {
            parts.add(new Thinking("", Signer.ANTHROPIC_REDACTED, "aGlkZGVu"));
        }
        parts.add(Text.of(text()));
        for (int call = 0, calls = random.nextInt(3); call < calls; call++) {
            parts.add(new ToolCall(
                    idPrefix + call,
                    "look",
                    Trees.object().put(text(), text()).toString(),
                    api == Provider.Api.GEMINI && call == 0 ? "Y2FsbA+/" : null,
                    null));
        }
        return parts;
    }
}
