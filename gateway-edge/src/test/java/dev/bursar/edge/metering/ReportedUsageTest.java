package dev.bursar.edge.metering;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.edge.anthropic.MessagesRequest;
import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.gemini.GeminiRequest;
import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.edge.responses.ResponsesRequests;
import dev.bursar.edge.translation.Links;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpHeaders;

/** What is charged for a provider's response. Each row names the protocol that client and provider share. */
class ReportedUsageTest {
    private static final Catalogue CATALOGUE = new Catalogue(Path.of("no-imported-prices"), "");
    /** A nano-dollar a token. */
    private static final Pricing PLAIN =
            new Pricing(Rates.of(new Money(1_000_000), new Money(1_000_000)), List.of(), null);

    private static final Pricing TIERED =
            PLAIN.withServiceTiers(List.of(tier("flex", 50), tier("fast", 300), tier("ultrafast", 600)));

    private static Pricing.ServiceTier tier(String name, int percent) {
        return new Pricing.ServiceTier(name, PLAIN.map(rates -> rates.plusPercent(percent - 100)));
    }

    private static byte[] json(String fields) {
        return ("{" + fields.replace('\'', '"') + "}").getBytes(UTF_8);
    }

    private static Link linkFor(String protocol) {
        String provider = switch (protocol) {
            case "chat" -> "openrouter";
            case "responses" -> "openai";
            case "messages" -> "anthropic";
            default -> "gemini";
        };
        return Links.to(CATALOGUE.provider(provider).orElseThrow(), TIERED);
    }

    private static Dialogue dialogue(String protocol, String fields, Link link) {
        byte[] body = json("'model':'m','messages':[],'contents':[],'max_tokens':100," + fields);
        ClientRequest request = switch (protocol) {
            case "chat" -> new ChatRequest(body);
            case "responses" -> ResponsesRequests.of(body);
            case "messages" -> new MessagesRequest(body, new HttpHeaders(), false);
            default -> new GeminiRequest(body, "m", "generateContent", false);
        };
        return request.dialogueWith(link);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            60 | true  | chat      | 'service_tier':'ultrafast' | 'choices':[],'usage':{'prompt_tokens':9,'completion_tokens':1}
            60 | true  | responses | 'service_tier':'ultrafast' | 'output':[],'service_tier':'auto','usage':{'input_tokens':9,'output_tokens':1}
            10 | false | responses | 'service_tier':'ultrafast' | 'output':[],'service_tier':'default','usage':{'input_tokens':9,'output_tokens':1}
            60 | false | responses | 'service_tier':'ultrafast' | 'output':[],'service_tier':'ultrafast','usage':{'input_tokens':9,'output_tokens':1}
            10 | false | responses | 'service_tier':'flex'      | 'output':[],'usage':{'input_tokens':9,'output_tokens':1}
            10 | true  | responses | 'user':'a'                 | 'output':[],'service_tier':'turbo','usage':{'input_tokens':9,'output_tokens':1}
            10 | true  | responses | 'user':'a'                 | 'output':[],'service_tier':'turbo-2','usage':{'input_tokens':9,'output_tokens':1}
            10 | false | chat      | 'user':'a'                 | 'choices':[],'service_tier':'on_demand','usage':{'prompt_tokens':9,'completion_tokens':1}
            30 | true  | messages  | 'speed':'fast'             | 'content':[],'usage':{'input_tokens':9,'output_tokens':1,'service_tier':'standard'}
            10 | false | messages  | 'speed':'fast'             | 'content':[],'usage':{'input_tokens':9,'output_tokens':1,'speed':'standard'}
            30 | true  | gemini    | 'serviceTier':'fast'       | 'usageMetadata':{'promptTokenCount':10,'trafficType':'TRAFFIC_TYPE_UNSPECIFIED'}
            10 | false | gemini    | 'serviceTier':'fast'       | 'usageMetadata':{'promptTokenCount':10,'trafficType':'ON_DEMAND'}
            10 | true  | gemini    | 'user':'a'                 | 'usageMetadata':{'promptTokenCount':10,'trafficType':'ON_DEMAND_PRIORITY'}
            """)
    void aTierThatIsNotConfirmedOrNotPricedMakesAnEstimate(
            long nanos, boolean estimated, String protocol, String request, String response) {
        Link link = linkFor(protocol);

        dialogue(protocol, request, link).readAnswer(json(response));

        Charge charge = link.meter().charge(TIERED, TokenUsage.of(100, 100), true);
        assertThat(charge.costNanosUsd()).isEqualTo(new Money(nanos));
        assertThat(charge.estimated()).isEqualTo(estimated);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            500000000 | chat      | 'usage':{'cost':0.5}
            500000000 | chat      | 'choices':[],'usage':{'prompt_tokens':9,'completion_tokens':0,'cost':0.5}
            14        | chat      | 'choices':[],'usage':{'prompt_tokens':9,'completion_tokens':5}
            14        | responses | 'usage':{'input_tokens':9,'output_tokens':5}
            14        | messages  | 'usage':{'input_tokens':9,'output_tokens':5}
            14        | gemini    | 'usageMetadata':{'promptTokenCount':9,'thoughtsTokenCount':5}
            """)
    void usageBesideAnErrorIsMetered(long nanos, String protocol, String fields) {
        byte[] error = json("'error':{'code':502,'message':'Lost'}," + fields);
        Link whole = linkFor(protocol);
        Link streamed = linkFor(protocol);

        assertThatThrownBy(() -> dialogue(protocol, "'user':'a'", whole).readAnswer(error))
                .isInstanceOf(ProviderFailure.class);
        assertThatThrownBy(() -> feed(dialogue(protocol, "'user':'a'", streamed).openStream(), error))
                .isInstanceOf(ProviderFailure.class);

        assertThat(List.of(whole.meter(), streamed.meter())).allSatisfy(meter -> {
            assertThat(meter.hasOutput()).isTrue();
            assertThat(meter.charge(TIERED, TokenUsage.of(100, 100), false).costNanosUsd())
                    .isEqualTo(new Money(nanos));
        });
    }

    @Test
    void theTokenThatOpensClaudesStreamIsNoOutput() {
        Link link = linkFor("messages");
        AnswerStream stream = dialogue("messages", "'user':'a'", link).openStream();

        feed(stream, json("'type':'message_start','message':{'usage':{'input_tokens':9,'output_tokens':2}}"));
        assertThat(link.meter().hasOutput()).isFalse();

        feed(stream, json("'type':'message_delta','usage':{'output_tokens':3}"));
        assertThat(link.meter().hasOutput()).isTrue();
    }

    private static void feed(AnswerStream stream, byte[] event) {
        stream.accept(
                ("data: " + new String(event, UTF_8) + "\n\n").getBytes(UTF_8), new ChunkedBuffer(Memory.UNCOUNTED));
    }
}
