package dev.bursar.app.support;

import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Anthropic's Messages API, also as Vertex AI hosts it. */
public class FakeAnthropic extends FakeProvider {
    public static final String MODEL = "claude-sonnet-4-5-20250929";
    public static final String USAGE =
            "{'input_tokens':400,'cache_read_input_tokens':600,'cache_creation_input_tokens':0,'output_tokens':100}";

    public FakeAnthropic() {
        super("127.0.0.1");
    }

    @Override
    public String provider() {
        return "anthropic";
    }

    @Override
    public String model() {
        return MODEL;
    }

    @Override
    protected String errorBody(int status, String message) {
        return error(status == 401 ? "authentication_error" : "invalid_request_error", message);
    }

    public static String error(String type, String message) {
        return Client.json("{'type':'error','error':{'type':'%s','message':'%s'}}", type, message);
    }

    @Override
    protected void checkKey(FakeCall call) {
        boolean vertex = call.target().contains("/publishers/");
        if (!knows(call.header(vertex ? "x-goog-api-key" : "x-api-key"))) {
            throw new Refused(401, "invalid x-api-key");
        }
        require(vertex || call.header("anthropic-version") != null, "anthropic-version: header is required");
    }

    @Override
    protected void checkCall(FakeCall call) {
        JsonNode body = call.body();
        boolean vertex = call.target().matches("/v1/.*publishers/anthropic/models/[^/]+:(streamR|r)awPredict");
        require(vertex || call.target().matches("/v1/messages(/count_tokens)?"), "Not found");
        requireOnly(
                body,
                vertex ? "anthropic_version" : "model",
                "messages",
                "system",
                "max_tokens",
                "stream",
                "tools",
                "tool_choice",
                "thinking",
                "output_config",
                "temperature",
                "top_p",
                "top_k",
                "stop_sequences",
                "metadata",
                "inference_geo",
                "speed",
                "fallbacks",
                "thread",
                String.valueOf(call.header("anthropic-beta")).contains("context-management")
                        ? "context_management"
                        : "");
        require(body.has("max_tokens") != call.target().endsWith("count_tokens"), "max_tokens: Field required");
        require(body.path("temperature").asDouble(1) <= 1, "temperature: range");
        require(
                body.has("tools") || !body.has("tool_choice"),
                "tool_choice may only be specified while providing tools");
        require(
                body.findValues("cache_control").size() <= 4,
                "A maximum of 4 blocks with cache_control may be provided");
        for (JsonNode tool : body.path("tools")) {
            require(
                    tool.path("name").asString().matches("[a-zA-Z0-9_-]{1,64}")
                            && (tool.has("type")
                                    || tool.at("/input_schema/type").isString()),
                    "Invalid tool");
        }
        checkThinking(body);
        checkMessages(body.path("messages"));
    }

    private static void checkThinking(JsonNode body) {
        String type = body.at("/thinking/type").asString("disabled");
        boolean modern = body.path("model").asString("").contains("4-7");
        require(!type.equals(modern ? "enabled" : "adaptive"), "thinking.type is not supported for this model");
        require(!body.has("temperature") || !(modern || type.equals("enabled")), "temperature is not supported here");
        if (type.equals("enabled")) {
            int budget = body.at("/thinking/budget_tokens").asInt();
            require(
                    budget >= 1024 && budget < body.path("max_tokens").asInt(),
                    "budget_tokens must be at least 1024 and below max_tokens");
            require(
                    !body.at("/tool_choice/type").asString("").matches("any|tool"),
                    "Thinking may not be enabled when tool_choice forces tool use");
            JsonNode turn =
                    body.path("messages").path(body.path("messages").size() - 2).path("content");
            require(
                    !turn.findValuesAsString("type").contains("tool_use")
                            || turn.path(0).has("signature"),
                    "The final assistant turn must start with a thinking block");
        }
    }

    private static void checkMessages(JsonNode messages) {
        List<String> open = List.of();
        for (JsonNode message : messages) {
            require(message.path("role").asString().matches("user|assistant"), "Unexpected role");
            JsonNode content = message.path("content");
            require(content.isString() || !content.isEmpty(), "Messages must have non-empty content");
            require(
                    content.valueStream()
                            .limit(open.size())
                            .map(block -> block.path("tool_use_id").asString(""))
                            .sorted()
                            .toList()
                            .equals(open),
                    "tool_result blocks must come first in the next message");
            content.forEach(FakeAnthropic::checkBlock);
            open = content.valueStream()
                    .filter(block -> block.has("input"))
                    .map(block -> block.path("id").asString())
                    .sorted()
                    .toList();
        }
    }

    private static void checkBlock(JsonNode block) {
        require(
                !block.has("text") || !block.path("text").asString().isBlank(),
                "text content blocks must be non-empty");
        require(block.path("id").asString("x").matches("[a-zA-Z0-9_-]+"), "tool_use.id: String should match pattern");
        require(
                block.path("content").findValues("cache_control").isEmpty(),
                "cache_control may not be specified within tool_result.content");
        require(
                !block.has("thinking")
                        || (block.path("signature").asString("").equals(Weather.SIGNATURE)
                                && block.path("thinking").asString().equals(Weather.THOUGHT)),
                "Invalid signature in thinking block");
    }

    @Override
    public void answerAsUsual(FakeCall call) throws IOException {
        List<String> results = call.body().path("messages").findParents("tool_use_id").stream()
                .map(result -> result.path("content").isString()
                        ? result.path("content").asString()
                        : result.at("/content/0/text").asString(""))
                .toList();
        if (!results.isEmpty() || !call.body().has("tools")) {
            answer(
                    call,
                    List.of(Client.tree("{'type':'text','text':'%s'}", Weather.report(results.stream()))),
                    "end_turn",
                    USAGE);
            return;
        }
        answer(
                call,
                List.of(
                        Client.tree(
                                "{'type':'thinking','thinking':'%s','signature':'%s'}",
                                Weather.THOUGHT, Weather.SIGNATURE),
                        Client.tree("{'type':'text','text':'%s'}", Weather.PREAMBLE),
                        Client.tree(
                                "{'type':'tool_use','id':'toolu_a','name':%s,'input':%s}",
                                call.body().at("/tools/0/name"), Weather.ARGUMENTS),
                        Client.tree(
                                "{'type':'tool_use','id':'toolu_b','name':'%s','input':{}}",
                                call.body().at("/tools/1/name").asString("clock"))),
                "tool_use",
                USAGE);
    }

    public static void answer(FakeCall call, List<ObjectNode> blocks, String stop, String usage) throws IOException {
        ObjectNode counts = Client.tree(usage);
        if (!call.streamed()) {
            call.reply(
                    200,
                    message(counts)
                            .put("stop_reason", stop)
                            .set("content", Json.API.valueToTree(blocks))
                            .toString());
            return;
        }
        begin(call, counts.deepCopy().put("output_tokens", 1));
        for (int index = 0; index < blocks.size(); index++) {
            stream(call, index, blocks.get(index).deepCopy());
        }
        call.event(
                "{'type':'message_delta','delta':{'stop_reason':'%s','stop_sequence':null},'usage':{'output_tokens':%s}}",
                stop, counts.path("output_tokens"));
        call.event("{'type':'message_stop'}");
    }

    public static void begin(FakeCall call, JsonNode usage) throws IOException {
        call.event("{'type':'message_start','message':%s}", message(usage));
        call.event("{'type':'ping'}");
    }

    public static void stream(FakeCall call, int index, ObjectNode block) throws IOException {
        List<ObjectNode> deltas = new ArrayList<>();
        for (String field : List.of("text", "thinking", "signature")) {
            if (block.has(field)) {
                deltas.add(Client.tree("{'type':'%s_delta'}", field)
                        .set(field, block.replace(field, block.stringNode(""))));
            }
        }
        if (block.has("input")) {
            String json = block.replace("input", block.objectNode()).toString().replaceFirst("^\\{}$", "");
            Stream.of(json.substring(0, json.length() / 2), json.substring(json.length() / 2))
                    .forEach(piece -> deltas.add(
                            Client.tree("{'type':'input_json_delta'}").put("partial_json", piece)));
        }
        call.event("{'type':'content_block_start','index':%d,'content_block':%s}", index, block);
        for (ObjectNode delta : deltas) {
            call.event("{'type':'content_block_delta','index':%d,'delta':%s}", index, delta);
        }
        call.event("{'type':'content_block_stop','index':%d}", index);
    }

    private static ObjectNode message(JsonNode usage) {
        return Client.tree(
                "{'id':'msg_1','type':'message','role':'assistant','model':'%s','content':[],'stop_reason':null,'stop_sequence':null,'usage':%s}",
                MODEL, usage);
    }
}
