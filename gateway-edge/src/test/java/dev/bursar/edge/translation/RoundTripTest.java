package dev.bursar.edge.translation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.anthropic.MessagesDecoder;
import dev.bursar.edge.anthropic.MessagesWriter;
import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.gemini.GeminiDecoder;
import dev.bursar.edge.gemini.GeminiWriter;
import dev.bursar.edge.openai.ChatDecoder;
import dev.bursar.edge.openai.ChatWriter;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.responses.ResponsesDecoder;
import dev.bursar.edge.responses.ResponsesTools;
import dev.bursar.edge.responses.ResponsesWriter;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import tools.jackson.databind.node.ObjectNode;

class RoundTripTest {
    @Provide
    Arbitrary<Provider.Api> protocols() {
        return Arbitraries.of(Provider.Api.OPENAI, Provider.Api.ANTHROPIC, Provider.Api.GEMINI);
    }

    static byte[] encode(Prompt prompt, Provider.Api api) {
        Link link = Links.to(api);
        return ProviderCodec.of(link.route().protocol())
                .write(prompt, link, false)
                .with(null)
                .body();
    }

    static Prompt decode(byte[] body, Provider.Api api) {
        Link link = Links.to(api);
        Field root = Field.of("", RawObject.parse(body).tree());
        Prompt prompt = switch (api) {
            case ANTHROPIC -> MessagesDecoder.read(root, link);
            case GEMINI -> GeminiDecoder.read(root, link);
            default -> ChatDecoder.read(root, root.get("max_tokens").positive(), link);
        };
        return new Normaliser(link, new ToolNames()).normalise(prompt);
    }

    @Property(seed = "1", tries = 600)
    void aRequestThatIsDecodedAndEncodedLosesNothing(@ForAll("protocols") Provider.Api api, @ForAll long seed) {
        Prompt prompt = new Conversations(new Random(seed), api).prompt();
        byte[] request = encode(prompt, api);

        Prompt decoded = decode(request, api);

        assertThat(decoded).isEqualTo(prompt);
        assertThat(encode(decoded, api)).isEqualTo(request);
    }

    /** An answer of one provider, written for a client of any protocol and sent back by it as history. */
    @Property(seed = "2", tries = 600)
    void anAnswerComesBackFromAnyClientAsItWas(
            @ForAll("protocols") Provider.Api provider, @ForAll @IntRange(max = 3) int client, @ForAll long seed) {
        List<Part> answer = new Conversations(new Random(seed), provider).answer("id");
        Link link = Links.to(provider);
        Stop stop = new Stop(Stop.Reason.END, null);
        ObjectNode request = Trees.object();
        Field root = Field.of("", request);
        ResponsesTools noTools = new ResponsesTools(root, link);

        Prompt next = switch (client) {
            case 0 -> {
                request.putArray("messages")
                        .add(new ChatWriter(link, "m", false)
                                .whole(answer, stop)
                                .at("/choices/0/message"));
                yield ChatDecoder.read(root, null, link);
            }
            case 1 -> {
                request.putArray("messages").add(new MessagesWriter(link, "m").whole(answer, stop));
                yield MessagesDecoder.read(root, link);
            }
            case 2 -> {
                request.putArray("contents")
                        .add(new GeminiWriter(link, "m", true)
                                .whole(answer, stop)
                                .at("/candidates/0/content"));
                yield GeminiDecoder.read(root, link);
            }
            default -> {
                request.set(
                        "input",
                        new ResponsesWriter(link, Trees.object(), noTools)
                                .whole(answer, stop)
                                .path("output"));
                yield ResponsesDecoder.read(root, noTools, link);
            }
        };

        assertThat(next.messages().stream().flatMap(message -> message.parts().stream()))
                .containsExactlyElementsOf(answer);
    }
}
