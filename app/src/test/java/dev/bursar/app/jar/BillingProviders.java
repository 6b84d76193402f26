package dev.bursar.app.jar;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.FakeProvider;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import tools.jackson.databind.node.ObjectNode;

/** Two providers that misbehave as a seed says, and keep their own bill. */
final class BillingProviders implements AutoCloseable {
    static final int MAX_TOKENS = 1_000;
    private static final Pattern CALL_NUMBER = Pattern.compile("call (\\d+)");

    final FakeOpenAi openAi = new FakeOpenAi();
    final FakeAnthropic anthropic = new FakeAnthropic();

    private final long seed;
    private final Map<Integer, List<Line>> bill = new HashMap<>();

    enum Behaviour {
        ANSWERS(40),
        /** Stays open across a renewal of its hold. */
        ANSWERS_SLOWLY(3),
        IGNORES_THE_OUTPUT_LIMIT(1),
        HANGS(22),
        BREAKS_BEFORE_OUTPUT(6),
        BREAKS_IN_OUTPUT(10),
        REFUSES(13),
        DROPS_THE_REQUEST(5);

        private final int percent;

        Behaviour(int percent) {
            this.percent = percent;
        }

        static Behaviour draw(SplittableRandom random) {
            int left = random.nextInt(100);
            for (Behaviour behaviour : values()) {
                left -= behaviour.percent;
                if (left < 0) {
                    return behaviour;
                }
            }
            throw new AssertionError("The shares must add up to 100");
        }

        boolean isBilled() {
            return this != REFUSES && this != DROPS_THE_REQUEST;
        }

        boolean completes() {
            return this == ANSWERS || this == ANSWERS_SLOWLY || this == IGNORES_THE_OUTPUT_LIMIT;
        }
    }

    /** One request that a provider got. */
    record Line(String provider, Behaviour behaviour, boolean streamed, long input, long output) {
        /** Anthropic counts the prompt in a stream's first event. */
        boolean reportsInputAtOnce() {
            return streamed && provider.equals("anthropic") && behaviour != Behaviour.HANGS;
        }

        long cost() {
            return behaviour.isBilled() ? input * 3_000 + output * 15_000 : 0;
        }
    }

    BillingProviders(long seed) {
        this.seed = seed;
        openAi.onCall(call -> play(call, note(call, openAi)));
        anthropic.onCall(call -> play(call, note(call, anthropic)));
    }

    /** In the order in which they came. */
    synchronized List<Line> linesOf(int call) {
        return List.copyOf(bill.getOrDefault(call, List.of()));
    }

    synchronized List<Line> lines() {
        return bill.values().stream().flatMap(List::stream).toList();
    }

    /** What a request meets depends only on the seed, its call and its place among that call's requests. */
    private synchronized Line note(FakeCall call, FakeProvider provider) {
        int number = Integer.parseInt(CALL_NUMBER
                .matcher(call.text())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1));
        List<Line> lines = bill.computeIfAbsent(number, absent -> new ArrayList<>());
        SplittableRandom random = new SplittableRandom(seed * 1_000_003 + number * 16L + lines.size());
        Behaviour behaviour = Behaviour.draw(random);
        long output = switch (behaviour) {
            case ANSWERS, ANSWERS_SLOWLY -> random.nextInt(1, MAX_TOKENS + 1);
            case IGNORES_THE_OUTPUT_LIMIT -> 3 * MAX_TOKENS;
            case BREAKS_IN_OUTPUT -> 2;
            default -> 0;
        };
        Line line = new Line(
                provider.provider(), behaviour, call.streamed(), call.bytes().length / random.nextInt(4, 7), output);
        lines.add(line);
        return line;
    }

    private static void play(FakeCall call, Line line) throws Exception {
        switch (line.behaviour()) {
            case ANSWERS, IGNORES_THE_OUTPUT_LIMIT -> answer(call, line, 0);
            case ANSWERS_SLOWLY -> answer(call, line, 4_000);
            case HANGS -> call.hang();
            case BREAKS_BEFORE_OUTPUT, BREAKS_IN_OUTPUT -> breakOff(call, line);
            case REFUSES ->
                call.reply(
                        List.of(429, 500, 503).get((int) (line.input() % 3)),
                        line.provider().equals("openai")
                                ? FakeOpenAi.error("server_error", "busy", "Busy")
                                : FakeAnthropic.error("api_error", "Busy"));
            case DROPS_THE_REQUEST -> call.cut();
        }
    }

    private static void answer(FakeCall call, Line line, long pauseMillis) throws Exception {
        if (line.streamed()) {
            begin(call, line, true);
        }
        Thread.sleep(pauseMillis);
        if (line.provider().equals("openai")) {
            FakeOpenAi.answer(
                    call, Client.json("{'prompt_tokens':%s,'completion_tokens':%s}", line.input(), line.output()));
        } else if (line.streamed()) {
            call.event(
                    "{'type':'message_delta','delta':{'stop_reason':'end_turn','stop_sequence':null},'usage':{'output_tokens':%s}}",
                    line.output());
            call.event("{'type':'message_stop'}");
        } else {
            FakeAnthropic.answer(
                    call,
                    List.of(text()),
                    "end_turn",
                    Client.json("{'input_tokens':%s,'output_tokens':%s}", line.input(), line.output()));
        }
    }

    private static void breakOff(FakeCall call, Line line) throws IOException {
        if (line.streamed()) {
            begin(call, line, line.output() > 0);
        } else {
            call.withHeader("Content-Type", "application/json").write("{\"id\":\"".getBytes(UTF_8));
        }
        call.cut();
    }

    private static void begin(FakeCall call, Line line, boolean withOutput) throws IOException {
        if (line.provider().equals("openai")) {
            call.frame(FakeOpenAi.textChunk(withOutput ? "Well, so" : ""));
            return;
        }
        FakeAnthropic.begin(call, Client.tree("{'input_tokens':%s,'output_tokens':0}", line.input()));
        if (withOutput) {
            FakeAnthropic.stream(call, 0, text());
        }
    }

    private static ObjectNode text() {
        return Client.tree("{'type':'text','text':'Well, so'}");
    }

    @Override
    public void close() {
        openAi.close();
        anthropic.close();
    }
}
