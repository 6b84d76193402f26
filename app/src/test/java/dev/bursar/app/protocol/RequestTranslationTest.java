package dev.bursar.app.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Client;
import dev.bursar.kernel.json.Json;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** What providers are sent. Each fake also refuses what its real service does. */
class RequestTranslationTest extends AllProvidersTest {
    private static final String HI = "'messages':[{'role':'user','content':'Hi'}]";
    private static final String TOOL = "'tools':[{'type':'function','function':{'name':'weather'}}]";
    private static final String PNG =
            "{'type':'image','source':{'type':'base64','media_type':'image/png','data':'iVBO+/8='}}";
    private static final String TWO_CALLS = """
            {'role':'user','content':'Hi'},{'role':'assistant','content':'','tool_calls':[
              {'id':'c1','type':'function','function':{'name':'a','arguments':''}},
              {'id':'functions.b:1','type':'function','function':{'name':'b','arguments':'{}'}}]}""";

    @Test
    void parallelResultsReachGeminiAsOneTurnOfNamedObjects() {
        chat(
                        use("gemini"),
                        "'messages':[" + TWO_CALLS
                                + ",{'role':'tool','tool_call_id':'functions.b:1','content':'7'},{'role':'tool','tool_call_id':'c1','content':'ok'}]")
                .expect(200);

        JsonNode contents = gemini.lastCall().body().path("contents");
        assertThat(contents).hasSize(3);
        assertThat(contents.at("/1/parts")).hasSize(2);
        assertThat(contents.at("/2/parts").findValues("functionResponse"))
                .extracting(result -> result.path("name").asString() + result.path("response"))
                .containsExactly("a{\"output\":\"ok\"}", "b{\"output\":\"7\"}");
    }

    @Test
    void resultsReachAnthropicFirstInTheNextMessageWithPortableIds() {
        chat(use("claude"), "'messages':[" + TWO_CALLS + """
                ,{'role':'tool','tool_call_id':'c1','content':''},{'role':'user','content':'And?'},{'role':'tool','tool_call_id':'functions.b:1','content':'7'}]""").expect(200);

        assertThat(anthropic.lastCall().body().at("/messages/2/content"))
                .extracting(block -> block.path("type").asString())
                .containsExactly("tool_result", "tool_result", "text");
        assertThat(lastAdjustments()).contains("rewrote tool call ids", "set the output limit to 64000");
    }

    @Test
    void aSchemaReachesGeminiWhole() {
        String schema =
                "{'type':'object','properties':{'n':{'type':'integer','exclusiveMinimum':0},'const':{'const':'x'},'m':{'type':'object','propertyNames':{'pattern':'^a'}}}}";

        messages(use("gemini"), HI + ",'max_tokens':9,'tools':[{'name':'t','input_schema':" + schema + "}]")
                .expect(200);

        assertJson(gemini.lastCall().body().at("/tools/0/functionDeclarations/0/parametersJsonSchema"), schema);
    }

    @Test
    void geminisOwnDialectAndSpellingsAreRead() {
        generate(use("openai") + ":generateContent", """
                'system_instruction':{'parts':[{'text':'S'}]},'generation_config':{'max_output_tokens':9,'top_p':0.5,'stop_sequences':['x']},
                'contents':[{'parts':[{'inline_data':{'mime_type':'image/png','data':'iVBO-_8='}}]}],
                'tools':[{'function_declarations':[{'name':'t','parameters':{'type':'OBJECT','properties':{'type':{'type':'ARRAY','nullable':true,'min_items':'1'}}}}]}],
                'tool_config':{'function_calling_config':{'mode':'ANY','allowed_function_names':['t']}}""").expect(200);

        assertJson(provider.lastCall().body(), """
                {'model':'gpt-4o-2024-08-06','max_completion_tokens':9,'top_p':0.5,'stop':['x'],
                 'messages':[{'role':'system','content':'S'},{'role':'user','content':[{'type':'image_url','image_url':{'url':'data:image/png;base64,iVBO+/8='}}]}],
                 'tools':[{'type':'function','function':{'name':'t','parameters':{'type':'object','properties':{'type':{'type':['array','null'],'minItems':1}}}}}],
                 'tool_choice':{'type':'function','function':{'name':'t'}}}""");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            claude  | /messages/0/content | [{'type':'image','source':{'type':'base64','media_type':'image/png','data':'AAAA'}},{'type':'document','source':{'type':'base64','media_type':'application/pdf','data':'BBBB'},'title':'a.pdf'}]
            gemini  | /contents/0/parts   | [{'inlineData':{'mimeType':'image/png','data':'AAAA'}},{'inlineData':{'mimeType':'application/pdf','data':'BBBB'}}]
            bedrock | /messages/0/content | [{'image':{'format':'png','source':{'bytes':'AAAA'}}},{'document':{'format':'pdf','source':{'bytes':'BBBB'},'name':'a-pdf-1'}}]
            """)
    void imagesAndDocumentsAreCarried(String model, String place, String expected) {
        chat(use(model), """
                'messages':[{'role':'user','content':[{'type':'image_url','image_url':{'url':'data:image/png;base64,AAAA'}},
                  {'type':'file','file':{'filename':'a.pdf','file_data':'data:application/pdf;base64,BBBB'}}]}]""").expect(200);
        assertJson(fakeFor(model).lastCall().body().at(place), expected);

        responses(model, """
                'input':[{'role':'user','content':[{'type':'input_image','image_url':'data:image/png;base64,AAAA'},
                  {'type':'input_file','filename':'a.pdf','file_data':'data:application/pdf;base64,BBBB'}]}]""").expect(200);
        assertJson(fakeFor(model).lastCall().body().at(place), expected);
    }

    @ParameterizedTest
    @CsvSource({"openai,/messages,assistant tool tool user", "gemini,/contents,model user user"})
    void anImageInAResultFollowsTheLastResult(String model, String place, String roles) {
        messages(use(model), """
                'max_tokens':9,'messages':[{'role':'user','content':'Hi'},
                  {'role':'assistant','content':[{'type':'tool_use','id':'a','name':'t','input':{}},{'type':'tool_use','id':'b','name':'t','input':{}}]},
                  {'role':'user','content':[{'type':'tool_result','tool_use_id':'a','content':[""" + PNG + "]},{'type':'tool_result','tool_use_id':'b','content':'ok'}]}]")
                .expect(200);

        JsonNode turns = fakeFor(model).lastCall().body().at(place);
        assertThat(turns.valueStream().skip(1).map(turn -> turn.path("role").asString()))
                .containsExactly(roles.split(" "));
        assertThat(turns.path(turns.size() - 1).toString()).contains("iVBO+/8=");
    }

    @Test
    void toolNamesAreMadePortableAndMappedBack() {
        String name = "server.with:a-name_" + "x".repeat(70);

        JsonNode answer = generate(
                        use("claude") + ":generateContent",
                        "'contents':[{'parts':[{'text':'Hi'}]}],'tools':[{'functionDeclarations':[{'name':'" + name
                                + "'}]}]")
                .expect(200);

        assertThat(answer.findValues("functionCall").get(0).path("name").asString())
                .isEqualTo(name);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            claude  | /tool_choice           | {'type':'any'}
            gemini  | /toolConfig            | {'functionCallingConfig':{'mode':'ANY'}}
            bedrock | /toolConfig/toolChoice | {'any':{}}
            """)
    void aForcedToolIsSpelledEachProvidersWayAndNotSentWithoutTools(String model, String place, String expected) {
        chat(use(model), HI + ",'tool_choice':'required','reasoning_effort':'low'," + TOOL)
                .expect(200);
        assertJson(fakeFor(model).lastCall().body().at(place), expected);

        chat(model, HI + ",'tool_choice':'required'").expect(200);
        assertThat(fakeFor(model).lastCall().body().at(place).isMissingNode()).isTrue();
    }

    @Test
    void cacheMarkersAreKeptWithinAnthropicsRules() {
        String mark = "'cache_control':{'type':'ephemeral'}";
        String hour = "'cache_control':{'type':'ephemeral','ttl':'1h'}";
        String fields =
                ("'tools':[{'type':'function','function':{'name':'t'},MARK}],'messages':[{'role':'system','content':[{'type':'text','text':'S',HOUR}]},"
                                + "{'role':'user','content':'Hi',MARK},{'role':'assistant','tool_calls':[{'id':'a','function':{'name':'t','arguments':'{}'},MARK}]},"
                                + "{'role':'tool','tool_call_id':'a','content':[{'type':'text','text':'ok',HOUR}]}]")
                        .replace("MARK", mark)
                        .replace("HOUR", hour);

        chat(use("claude"), fields).expect(200);
        chat(use("bedrock"), fields).expect(200);

        JsonNode sent = anthropic.lastCall().body();
        assertThat(Stream.of(
                                "/tools/0",
                                "/system/0",
                                "/messages/0/content/0",
                                "/messages/1/content/0",
                                "/messages/2/content/0")
                        .map(place -> sent.at(place + "/cache_control").toString()))
                .containsExactly(
                        "",
                        "{\"type\":\"ephemeral\",\"ttl\":\"1h\"}",
                        "{\"type\":\"ephemeral\"}",
                        "{\"type\":\"ephemeral\"}",
                        "{\"type\":\"ephemeral\"}");
        assertThat(bedrock.lastCall().body().findValues("cachePoint")).hasSize(4);
        assertThat(lastAdjustments()).contains("dropped all but the last 4 cache markers");
    }

    @Test
    void anOutputSchemaIsCarriedAsStrictlyAsEachProviderCan() {
        String schema = "{'type':'object','properties':{'n':{'type':'integer','minimum':1}},'required':['n']}";
        String format =
                HI + ",'response_format':{'type':'json_schema','json_schema':{'name':'r','schema':" + schema + "}}";

        chat(use("claude"), format).expect(200);
        chat(use("gemini"), format).expect(200);
        chat(use("bedrock"), format).expect(200);
        messages(
                        use("openai"),
                        HI + ",'max_tokens':9,'output_config':{'format':{'type':'json_schema','schema':" + schema
                                + "}}")
                .expect(200);

        String closed =
                "{'type':'object','properties':{'n':{'type':'integer','description':'(minimum: 1)'}},'required':['n'],'additionalProperties':false}";
        assertJson(anthropic.lastCall().body().at("/output_config/format/schema"), closed);
        assertJson(
                Json.API.readTree(bedrock.lastCall()
                        .body()
                        .at("/outputConfig/textFormat/structure/jsonSchema/schema")
                        .asString()),
                closed);
        assertJson(
                gemini.lastCall().body().path("generationConfig"),
                "{'responseMimeType':'application/json','responseJsonSchema':" + schema + "}");
        assertThat(provider.lastCall()
                        .body()
                        .at("/response_format/json_schema/strict")
                        .asBoolean())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            claude | 'n':2                                                                        | n
            claude | 'logprobs':true                                                              | logprobs
            claude | 'tools':[{'type':'custom','custom':{'name':'x'}}]                            | tools[0].type
            claude | 'response_format':{'type':'json_schema','json_schema':{'schema':{'properties':{'a':{'$ref':'#'}}}}} | recursive
            claude | 'messages':[{'role':'user','content':[{'type':'input_audio','input_audio':{'format':'wav','data':'AA'}}]}] | audio/wav
            gemini | 'messages':[{'role':'user','content':[{'type':'file','file':{'file_id':'f'}}]}] | messages[0].content[0].file.file_id
            gemini | 'messages':[{'role':'user','content':[{'type':'hologram'}]}]                  | hologram
            bedrock | 'messages':[{'role':'user','content':[{'type':'image_url','image_url':{'url':'https://images.example/a.png'}}]}] | given by URL
            """)
    void whatCannotBeCarriedOverIsRefusedByName(String model, String fields, String named) {
        assertThat(chat(use(model), fields.contains("'messages'") ? fields : HI + "," + fields)
                        .expectError(400, "not_translatable"))
                .contains(named);

        assertThat(fakeFor(model).calls()).isEmpty();
        assertThat(tenant.records()).isEmpty();
    }

    @Test
    void otherClientsAreRefusedByNameInTheirOwnShape() {
        JsonNode serverTool = messages(
                        use("openai"),
                        HI + ",'max_tokens':9,'tools':[{'type':'web_search_20250305','name':'web_search'}]")
                .expect(400);
        JsonNode stops = messages("openai", HI + ",'max_tokens':9,'stop_sequences':['a','b','c','d','e']")
                .expect(400);
        JsonNode cached = generate(
                        "openai:generateContent",
                        "'contents':[{'parts':[{'text':'Hi'}]}],'cachedContent':'cachedContents/x'")
                .expect(400);

        assertJson(serverTool, """
                {'type':'error','error':{'type':'invalid_request_error',
                 'message':'tools[0].type \\'web_search_20250305\\' cannot be carried over to this model%ss provider.'}}""", "'");
        assertThat(stops.at("/error/message").asString()).contains("4 stop sequences");
        assertThat(cached.at("/error/status").asString()).isEqualTo("INVALID_ARGUMENT");
        assertThat(cached.at("/error/message").asString()).startsWith("cachedContent");
    }

    @Test
    void claudeCodesRequestPassesThroughWithItsHeadersAndIsNotedWhereItCannot() {
        Client claudeCode = tenant.edge()
                .with("x-api-key", tenant.apiKey())
                .with("anthropic-version", "2023-06-01")
                .with("anthropic-beta", "context-management-2025-06-27");
        String system = "'system':[{'text':'S','cache_control':{'type':'ephemeral'},'type':'text'}]";
        String body = "{'model':'%s'," + system + "," + HI
                + ",'max_tokens':32000,'thinking':{'type':'adaptive'},'output_config':{'effort':'high'},"
                + "'context_management':{'edits':[]},'metadata':{'user_id':'u'}}";

        claudeCode.post("/v1/messages?beta=true", body, use("claude")).expect(200);
        assertThat(anthropic.lastCall().text()).contains(Client.json(system), "context_management");
        assertJson(anthropic.lastCall().body().path("thinking"), "{'type':'enabled','budget_tokens':16384}");

        claudeCode.post("/v1/messages?beta=true", body, use("openai")).expect(200);
        assertThat(provider.lastCall().header("anthropic-beta")).isNull();
        assertThat(lastAdjustments())
                .containsExactlyInAnyOrder(
                        "dropped context_management",
                        "dropped metadata",
                        "dropped the reasoning settings, as the model does not reason",
                        "dropped cache markers, as the provider caches by itself or not at all",
                        "lowered the output limit to the model's 16384");
    }

    @Test
    void eachModelsQuirksAreAppliedAndNoted() {
        tenant.addModel("o3", provider, "o3-mini");
        tenant.addModel("opus", anthropic, "claude-opus-4-7");

        chat("o3", "'messages':[{'role':'system','content':'S'}],'max_tokens':9,'temperature':0.2")
                .expect(200);
        assertJson(
                provider.lastCall().body(),
                "{'model':'o3-mini','messages':[{'role':'developer','content':'S'}],'max_completion_tokens':9}");
        assertThat(lastAdjustments()).hasSize(3);

        messages("opus", HI + ",'max_tokens':4000,'temperature':0.2,'thinking':{'type':'enabled','budget_tokens':2000}")
                .expect(200);
        assertJson(anthropic.lastCall().body().path("thinking"), "{'type':'adaptive'}");
        chat("opus", HI + ",'temperature':0.2,'reasoning_effort':'minimal'").expect(200);
        assertJson(anthropic.lastCall().body().path("output_config"), "{'effort':'low'}");
        chat("opus", "'messages':[{'role':'user','content':'Hi'},{'role':'assistant','content':'He'}]")
                .expectError(400, "not_translatable");

        chat(use("claude"), HI + ",'temperature':1.7,'top_p':0.5,'seed':1").expect(200);
        assertThat(lastAdjustments()).contains("lowered temperature to 1", "dropped top_p", "dropped seed");
        chat("claude", HI + ",'reasoning_effort':'high','max_tokens':2000").expect(200);
        assertThat(anthropic.lastCall().body().at("/thinking/budget_tokens").asInt())
                .isEqualTo(1_500);
    }

    @Test
    void aChatClientThatSendsThinkingBlocksBackKeepsClaudeThinking() {
        String start = TOOL + ",'reasoning_effort':'low','messages':[{'role':'user','content':'Hi'}";
        JsonNode message = chat(use("claude"), start + "]").expect(200).at("/choices/0/message");
        String rest = "," + message
                + ",{'role':'tool','tool_call_id':'toolu_a','content':'1'},{'role':'tool','tool_call_id':'toolu_b','content':'2'}]";

        chat("claude", start + rest).expect(200);
        assertThat(anthropic.lastCall().body().has("thinking")).isTrue();
        chat("claude", start + rest.replace("thinking_blocks", "unknown")).expect(200);
        assertThat(lastAdjustments())
                .contains("turned thinking off, as the turn in progress came back without its thinking");
        chat(use("openai"), start.replace("'reasoning_effort':'low',", "") + rest)
                .expect(200);
    }

    @Test
    void aBudgetLowersTheOutputLimitInEveryProtocol() {
        tenant.addBudget("0.02");

        String limit = generate(
                        use("gemini") + ":generateContent",
                        "'contents':[{'parts':[{'text':'Hi'}]}],'generation_config':{'temperature':1}")
                .header("x-bursar-max-output-tokens");
        assertJson(gemini.lastCall().body().path("generation_config"), "{'temperature':1,'maxOutputTokens':%s}", limit);
        limit = responses(use("openai"), "'input':'Hi'").header("x-bursar-max-output-tokens");
        assertThat(provider.lastCall().body().path("max_output_tokens").asString())
                .isEqualTo(limit);
        limit = chat(use("bedrock"), HI).header("x-bursar-max-output-tokens");
        assertThat(bedrock.lastCall().body().at("/inferenceConfig/maxTokens").asString())
                .isEqualTo(limit);
    }
}
