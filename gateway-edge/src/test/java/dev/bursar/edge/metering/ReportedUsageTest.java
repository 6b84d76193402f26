package dev.bursar.edge.metering;

import dev.bursar.edge.anthropic.MessagesRequest;
import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.gemini.GeminiRequest;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.http.HttpHeaders;
import static org.assertj.core.api.Assertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.responses.ResponsesRequests;
import dev.bursar.edge.translation.Links;

/** What is charged for a provider's response. Each row names the protocol that client and provider share. */
class ReportedUsageTest {
private static final Catalogue CATALOGUE = new Catalogue(Path.of("no-imported-prices"), "");
/** A nano-dollar a token. */
private static final Pricing PLAIN = new Pricing(Rates.of(new Money(1_000_000), new Money(1_000_000)), List.of(), null);
private static final Pricing TIERED = PLAIN.withServiceTiers(List.of(tier("flex", 50), tier("fast", 300), tier("ultrafast", 600)));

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
void aTierThatIsNotConfirmedOrNotPricedMakesAnEstimate(long nanos, boolean estimated, String protocol, String request, String response) {
Link link = linkFor(protocol);

dialogue(protocol, request, link).readAnswer(json(response));

Charge charge = link.meter().charge(TIERED, TokenUsage.of(100, 100), true);
assertThat(charge.costNanosUsd()).isEqualTo(new Money(nanos));
assertThat(charge.estimated()).isEqualTo(estimated);
}
}
