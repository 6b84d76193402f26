package dev.bursar.edge.translation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.anthropic.MessagesRequest;
import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.gemini.GeminiRequest;
import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.openai.ChatDecoder;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.responses.ResponsesTools;
import dev.bursar.edge.responses.ResponsesWriter;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.TokenUsage;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.http.HttpHeaders;
import software.amazon.eventstream.HeaderValue;

/** A stream gives the same frames and the same charge wherever its bytes are split, passed through or translated. */
class StreamSplitTest {
    private static final Map<Provider.Api, byte[]> STREAMS = Map.of(
            Provider.Api.OPENAI,
                    sse(
                            "{'choices':[{'delta':{'reasoning_content':'é世'}}]}",
                            "{'choices':[{'delta':{'content':'🙂'}}]}",
                            "{'choices':[{'delta':{'tool_calls':[{'index':0,'id':'a','function':{'name':'f','arguments':'{}'}}]},'finish_reason':'tool_calls'}]}",
                            "{'choices':[],'usage':{'prompt_tokens':5,'completion_tokens':7}}",
                            "[DONE]"),
            Provider.Api.ANTHROPIC,
                    sse(
                            "{'type':'message_start','message':{'usage':{'input_tokens':5,'output_tokens':1}}}",
                            "{'type':'content_block_delta','index':0,'delta':{'thinking':'é世','signature':'s'}}",
                            "{'type':'content_block_stop','index':0}",
                            "{'type':'content_block_delta','index':1,'delta':{'text':'🙂'}}",
                            "{'type':'message_delta','delta':{'stop_reason':'end_turn'},'usage':{'output_tokens':7}}",
                            "{'type':'message_stop'}"),
            Provider.Api.GEMINI,
                    sse(
                            "{'candidates':[{'content':{'parts':[{'text':'é世','thought':true},{'text':'🙂'}]}}]}",
                            "{'candidates':[{'content':{'parts':[{'text':'','thoughtSignature':'s'}]},'finishReason':'STOP'}],'usageMetadata':{'promptTokenCount':5,'candidatesTokenCount':7}}"),
            Provider.Api.BEDROCK,
                    aws(
                            "messageStart",
                            "{}",
                            "contentBlockDelta",
                            "{'delta':{'text':'é世🙂'}}",
                            "contentBlockStop",
                            "{}",
                            "messageStop",
                            "{'stopReason':'end_turn'}",
                            "metadata",
                            "{'usage':{'inputTokens':5,'outputTokens':7}}"));

    private static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }

    private static byte[] sse(String... data) {
        return json(Stream.of(data).map(frame -> "data: " + frame + "\r\n\r\n").collect(Collectors.joining()));
    }

    private static byte[] aws(String... namesAndData) {
        ChunkedBuffer frames = new ChunkedBuffer(Memory.UNCOUNTED);
        for (int index = 0; index < namesAndData.length; index += 2) {
            Map<String, HeaderValue> headers = Map.of(
                    ":message-type",
                    HeaderValue.fromString("event"),
                    ":event-type",
                    HeaderValue.fromString(namesAndData[index]));
            new software.amazon.eventstream.Message(headers, json(namesAndData[index + 1])).encode(frames);
        }
        return frames.toByteArray();
    }

    static Stream<Arguments> everyPair() {
        byte[] messages =
                json("{'model':'m','stream':true,'max_tokens':9,'messages':[{'role':'user','content':'Hi'}]}");
        Stream<Named<Function<Link, Dialogue>>> clients = Stream.of(
                Named.of("chat", new ChatRequest(messages)::dialogueWith),
                Named.of("anthropic", new MessagesRequest(messages, HttpHeaders.EMPTY, false)::dialogueWith),
                Named.of(
                        "gemini",
                        new GeminiRequest(
                                        json("{'contents':[{'parts':[{'text':'Hi'}]}]}"),
                                        "m",
                                        "streamGenerateContent",
                                        false)::dialogueWith),
                Named.of(
                        "responses",
                        link -> new Translation(
                                ChatDecoder.read(
                                        Field.of("", RawObject.parse(messages).tree()), 9, link),
                                new ResponsesWriter(
                                        link, Trees.object(), new ResponsesTools(Field.of("", Trees.object()), link)),
                                link,
                                true)));
        return clients.flatMap(client -> STREAMS.keySet().stream().sorted().map(api -> Arguments.of(client, api)));
    }

    private static String relay(Function<Link, Dialogue> client, Provider.Api api, IntStream cuts) {
        Link link = Links.to(api);
        AnswerStream stream = client.apply(link).openStream();
        byte[] bytes = STREAMS.get(api);
        ChunkedBuffer frames = new ChunkedBuffer(Memory.UNCOUNTED);
        int from = 0;
        for (int cut : IntStream.concat(cuts, IntStream.of(bytes.length)).toArray()) {
            stream.accept(Arrays.copyOfRange(bytes, from, cut), frames);
            from = cut;
        }
        stream.finish(frames);
        assertThat(stream.progress().isAtLeast(Progress.COMPLETE)).isTrue();
        assertThat(new String(frames.toByteArray(), UTF_8))
                .as("before the charge is committed")
                .doesNotContain("end_turn", "STOP", "finish_reason\":\"", "response.completed");
        assertThat(link.meter().charge(null, TokenUsage.NONE, true).tokens()).isEqualTo(TokenUsage.of(5, 7));
        return new String(frames.toByteArray(), UTF_8) + new String(stream.ending(), UTF_8);
    }

    @ParameterizedTest(name = "{0} from {1}")
    @MethodSource("everyPair")
    void everySplitGivesTheSameResult(Function<Link, Dialogue> client, Provider.Api api) {
        int length = STREAMS.get(api).length;
        String whole = relay(client, api, IntStream.empty());

        assertThat(whole).contains("é世");
        assertThat(relay(client, api, IntStream.range(0, length))).isEqualTo(whole);
        for (int cut = 0; cut < length; cut++) {
            assertThat(relay(client, api, IntStream.of(cut)))
                    .as("split at %d", cut)
                    .isEqualTo(whole);
        }
    }
}
