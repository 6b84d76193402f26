package dev.bursar.edge.metering;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.anthropic.MessagesRequest;
import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.catalogue.ProviderFees;
import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.gemini.GeminiRequest;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.responses.ResponsesRequests;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.money.Unit;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpHeaders;
import tools.jackson.databind.node.ObjectNode;

/** Each row is a client's protocol, the provider that it goes to, and fields of its request. */
class PaidOptionsTest {
    private static final Catalogue CATALOGUE = new Catalogue(Path.of("no-imported-prices"), "");
    private static final Rates RATES = Rates.of(Map.of(
            Unit.INPUT,
            usd(1),
            Unit.CACHE_WRITE,
            usd(2),
            Unit.CACHE_WRITE_1H,
            usd(3),
            Unit.AUDIO_INPUT,
            usd(4),
            Unit.OUTPUT,
            usd(10),
            Unit.AUDIO_OUTPUT,
            usd(20),
            Unit.WEB_SEARCH,
            usd(1000))::get);
    private static final Pricing PLAIN = new Pricing(RATES, List.of(), null);
    private static final Pricing TIERED =
            PLAIN.withServiceTiers(List.of(tier("priority", 2), tier("fast", 3), tier("ultrafast", 6)));

    private static Money usd(long dollars) {
        return Money.ofUsd(BigDecimal.valueOf(dollars));
    }

    private static Pricing.ServiceTier tier(String name, int times) {
        return new Pricing.ServiceTier(name, PLAIN.map(rates -> rates.plusPercent(100 * (times - 1))));
    }

    private static Route route(String provider, Pricing pricing) {
        return new Route(
                CATALOGUE.provider(provider).orElseThrow(),
                null,
                "model",
                null,
                null,
                pricing,
                Quirks.NONE,
                List.of(),
                null);
    }

    private static ClientRequest request(String protocol, String fields) {
        ObjectNode body = Trees.object().put("model", "model").put("max_tokens", 100);
        body.putArray("messages");
        body.putArray("contents");
        byte[] bytes = RawObject.parse(("{" + fields.replace('\'', '"') + "}").getBytes(UTF_8))
                .patched(
                        fields.contains("'messages'")
                                ? body.without("messages")
                                : fields.contains("'contents'") ? body.without("contents") : body,
                        Set.of());
        return switch (protocol) {
            case "chat" -> new ChatRequest(bytes);
            case "messages" -> new MessagesRequest(bytes, new HttpHeaders(), false);
            case "responses" -> ResponsesRequests.of(bytes);
            default -> new GeminiRequest(bytes, "model", "generateContent", false);
        };
    }

    /** In dollars, for a million tokens each way. */
    private static double held(String protocol, String provider, String fields, Pricing pricing) {
        Demand demand = request(protocol, fields).demandAt(route(provider, pricing));
        return demand.possiblePrices(pricing)
                        .upperBound(TokenUsage.of(1_000_000, 1_000_000).with(demand.items()))
                        .nanos()
                / 1e9;
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            11    | messages  | anthropic | 'system':'Set cache_control and a ttl of 1h'
            12    | messages  | anthropic | 'cache_control':{'type':'ephemeral'}
            12    | messages  | anthropic | 'cache_control':{'ttl':'5m'},'metadata':{'ttl':'1h'}
            13    | messages  | anthropic | 'system':[{'cache\\u005fcontrol':{'ttl':'\\u0031h'}}]
            13    | messages  | bedrock   | 'system':[{'cache_control':{'ttl':'1h'}}]
            11    | messages  | gemini    | 'system':[{'cache_control':{'ttl':'1h'}}],'inference_geo':'us'
            12.1  | messages  | anthropic | 'inference_geo':'us'
            3011  | messages  | anthropic | 'tools':[{'type':'web_search_20260209','max_uses':3}]
            2011  | messages  | anthropic | 'messages':[{'content':[{'type':'tool_addition','tool':{'definition':{'type':'web_search_20260209','max_uses':2}}}]}]
            12    | chat      | openai    | 'user':'a'
            13    | chat      | openai    | 'prompt_cache_options':{'ttl':'12h'}
            13    | chat      | anthropic | 'messages':[{'cache_control':{'ttl':'1h'}}]
            14    | chat      | openai    | 'messages':[{'content':[{'input_audio':{'data':'AAAA'}}]}]
            24    | chat      | openai    | 'modalities':['audio'],'audio':{'voice':'ash'}
            1012  | chat      | openai    | 'web_search_options':{}
            13    | responses | openai    | 'input':[{'content':[{'prompt_cache_breakpoint':{'ttl':'12h'}}]}]
            10012 | responses | openai    | 'tools':[{'type':'web_search'}]
            2012  | responses | openai    | 'max_tool_calls':2,'input':[{'type':'additional_tools','tools':[{'type':'web_search'}]}]
            11    | responses | anthropic | 'tools':[{'type':'web_search'}]
            11    | gemini    | gemini    | 'tools':[{'functionDeclarations':[]}]
            14    | gemini    | gemini    | 'cachedContent':'cachedContents/a'
            14    | gemini    | gemini    | 'contents':[{'parts':[{'fileData':{'fileUri':'a'}}]}]
            21    | gemini    | gemini    | 'generationConfig':{'responseModalities':['AUDIO']}
            10011 | gemini    | gemini    | 'tools':{'google_search':{}}
            """)
    void aHoldHasThePricesThatTheRequestCanTriggerAndNoOthers(
            double usd, String protocol, String provider, String fields) {
        assertThat(held(protocol, provider, fields, PLAIN)).isEqualTo(usd);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1 | chat      | openai    | 'service_tier':'default'
            1 | chat      | openai    | 'service_tier':'flex'
            3 | chat      | openai    | 'service_tier':'auto'
            3 | chat      | openai    | 'service_tier':'priority'
            6 | responses | openai    | 'service_tier':'ultrafast'
            2 | responses | anthropic | 'service_tier':'ultrafast'
            1 | messages  | anthropic | 'service_tier':'standard_only'
            2 | messages  | anthropic | 'speed':'standard'
            3 | messages  | anthropic | 'service_tier':'standard_only','speed':'fast'
            1 | gemini    | gemini    | 'serviceTier':'STANDARD'
            2 | gemini    | gemini    | 'service_tier':'priority'
            """)
    void aHoldHasTheTiersThatTheRequestOrTheAccountCanChoose(
            int times, String protocol, String provider, String fields) {
        assertThat(held(protocol, provider, fields, TIERED)).isEqualTo(times * held(protocol, provider, fields, PLAIN));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            chat      | openai     | 'service_tier':'scale' | scale
            chat      | groq       | 'service_tier':'on_demand','tools':[{'type':'function'},{'type':'browser_search'}] | browser_search
            chat      | openrouter | 'plugins':[{'id':'web'},{'id':'response-healing'},{'id':'file-parser','enabled':false},{'id':'new'}] | web new
            chat      | openrouter | 'tools':[{'type':'openrouter:web_search'}],'preset':'a' | openrouter:web_search preset
            chat      | xai        | 'search_parameters':{'mode':'auto'} | search_parameters
            chat      | xai        | 'search_parameters':{'mode':'off'},'fallbacks':[],'top_k':1 |
            chat      | openai     | 'web_search_options':{} | web_search
            chat      | anthropic  | 'service_tier':'scale','plugins':[{'id':'web'}] |
            responses | openai     | 'service_tier':'warp','tools':[{'type':'file_search'},{'type':'code_interpreter'},{'type':'new'}] | warp file_search code_interpreter new
            responses | openai     | 'tools':[{'type':'custom'},{'type':'apply_patch'},{'type':'shell','environment':{'type':'local'}}] |
            responses | openai     | 'tools':[{'type':'shell','environment':{'type':'container_auto'}}] | shell
            responses | openai     | 'tools':[{'type':'namespace','tools':[{'type':'image_generation'}]}] | image_generation
            responses | openai     | 'input':[{'type':'additional_tools','tools':[{'type':'web_search_preview_2025_03_11'}]}] | web_search
            responses | openai     | 'prompt':{'id':'pmpt_1'} | prompt
            responses | openai     | 'prompt':null |
            responses | anthropic  | 'service_tier':'ultrafast','tools':[{'type':'web_search'}] |
            messages  | anthropic  | 'speed':'warp','tools':[{'type':'code_execution_20260521'},{'type':'new_20270101'}] | warp code_execution new
            messages  | anthropic  | 'tools':[{'name':'a'},{'type':'bash_20250124'},{'type':'web_fetch_20260318'},{'type':'tool_search_tool_bm25'}] |
            messages  | anthropic  | 'fallbacks':'default' | fallbacks
            messages  | anthropic  | 'fallbacks':[{'model':'other','speed':'fast'}] | fast
            messages  | openai     | 'speed':'fast','fallbacks':'default' |
            gemini    | gemini     | 'serviceTier':'priority','tools':[{'googleMaps':{},'codeExecution':{}},{'googleSearch':{}}] | priority google_maps web_search
            gemini    | openai     | 'serviceTier':'priority' |
            """)
    void whatIsNeitherPricedNorKnownToBeFreeIsUnpriced(String protocol, String provider, String fields, String names) {
        Route route = route(provider, new Pricing(Rates.of(usd(1), usd(1)), List.of(), null));

        assertThat(request(protocol, fields).paidOptionsAt(route).unpriced())
                .extracting(Unpriced::name)
                .containsExactly(names == null ? new String[0] : names.split(" "));
    }

    @Test
    void manyAllowedToolsDoNotHideOneThatIsNot() {
        List<String> allowed =
                IntStream.range(0, 50).mapToObj(number -> "tool" + number).toList();
        PaidOptions options = new PaidOptions(route("openai", PLAIN.allowing(allowed)));
        allowed.forEach(name -> options.tool(ProviderFees.ToolList.CHAT, name));
        options.tool(ProviderFees.ToolList.CHAT, "other");

        assertThat(options.unpriced())
                .filteredOn(option -> !options.isAllowed(option))
                .extracting(Unpriced::name)
                .containsExactly("other");
    }

    @Test
    void aHoldCoversEveryFallbacksPromptAndOutput() {
        ClientRequest request = request("messages", "'fallbacks':[{'model':'a'},{'model':'b','max_tokens':250}]");
        Demand demand = request.demandAt(route("anthropic", PLAIN));

        assertThat(demand.answers())
                .as("100, 100 and 250 tokens, in answers of 100")
                .isEqualTo(5);
        assertThat(demand.prompt().bound())
                .isEqualTo(3 * request.summary().demand().prompt().bound() + 100 + 200);
    }

    @Test
    void aHoldCoversAThreadsHistory() {
        assertThat(request("messages", "'thread':{'type':'continue','previous_message_id':'msg_1'}")
                        .demandAt(route("anthropic", PLAIN))
                        .prompt()
                        .bound())
                .isGreaterThan(1_000_000);
    }
}
