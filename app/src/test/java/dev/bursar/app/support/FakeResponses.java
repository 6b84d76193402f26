package dev.bursar.app.support;

import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The Responses API of {@link FakeOpenAi}. */
final class FakeResponses {
    private static final String ENCRYPTED = "gAAAAopenai";

    private FakeResponses() {}

    static void check(JsonNode body) {
        FakeProvider.requireOnly(
                body,
                "model",
                "input",
                "instructions",
                "temperature",
                "top_p",
                "tools",
                "stream",
                "store",
                "include",
                "max_output_tokens",
                "previous_response_id",
                "service_tier",
                "prompt_cache_options",
                "reasoning");
        FakeProvider.require(
                body.path("previous_response_id").asString("resp_up").startsWith("resp_up"),
                "Previous response not found");
        for (JsonNode item : body.path("input")) {
            FakeProvider.require(
                    item.path("encrypted_content").asString(ENCRYPTED).equals(ENCRYPTED),
                    "The encrypted content could not be verified");
            FakeProvider.require(item.path("call_id").asString("").length() <= 64, "call_id is too long");
        }
    }

    static void answer(FakeCall call) throws IOException {
        if (call.exchange().getRequestMethod().equals("DELETE")) {
            call.ok("{'object':'response','deleted':true}");
            return;
        }
        ObjectNode response = Client.tree("""
                {'id':'resp_up%s','object':'response','created_at':1,'model':'gpt-4o','status':'in_progress','error':null,
                 'incomplete_details':null,'instructions':null,'metadata':{},'parallel_tool_calls':true,'temperature':1,
                 'tool_choice':'auto','tools':[],'top_p':1,'output':[]}""", UUID.randomUUID().toString().replace("-", ""));
        if (call.streamed()) {
            call.event("{'type':'response.created','sequence_number':0,'response':%s}", response);
            call.event(
                    "{'type':'response.output_text.delta','sequence_number':1,'item_id':'msg_1','output_index':0,'content_index':0,'delta':'x','logprobs':[]}");
        }
        response.put("status", "completed").set("output", output(call.body())).set("usage", Client.tree("""
                {'input_tokens':1000,'input_tokens_details':{'cached_tokens':600,'cache_write_tokens':0},'output_tokens':100,
                 'output_tokens_details':{'reasoning_tokens':40},'total_tokens':1100}"""));
        if (call.streamed()) {
            call.event("{'type':'response.completed','sequence_number':2,'response':%s}", response);
        } else {
            call.reply(200, response.toString());
        }
    }

    private static JsonNode output(JsonNode body) {
        List<String> results = body.path("input")
                .valueStream()
                .filter(item -> item.has("output"))
                .map(item -> item.path("output").asString())
                .toList();
        String message =
                "{'type':'message','id':'msg_1','role':'assistant','status':'completed','content':[{'type':'output_text','text':'%s','annotations':[]}]}";
        if (!results.isEmpty() || !body.has("tools")) {
            return Json.API.readTree(Client.json("[" + message + "]", Weather.report(results.stream())));
        }
        return Json.API.readTree(Client.json(
                "[{'type':'reasoning','id':'rs_1','summary':[{'type':'summary_text','text':'%s'}],'encrypted_content':'%s'},"
                        + message
                        + ",{'type':'function_call','call_id':'call_a','name':'weather','arguments':'%s'}"
                        + ",{'type':'function_call','call_id':'call_b','name':'clock','arguments':'{}'}]",
                Weather.THOUGHT,
                ENCRYPTED,
                Weather.PREAMBLE,
                Weather.ARGUMENTS.replace("\"", "\\\"")));
    }
}
