package dev.bursar.app.support;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** OpenAI's API. As the provider {@code openai_compat} it is never asked for a response, only for chat. */
public class FakeOpenAi extends FakeProvider {
    public static final String MODEL = "gpt-4o-2024-08-06";
    public static final String USAGE = Client.json("{'prompt_tokens':10,'completion_tokens':1000,'total_tokens':1010}");
    public static final List<String> PIECES = List.of("Grüß", " dich", " 世界");
    private static final String WEATHER_USAGE = Client.json(
            "{'prompt_tokens':1000,'completion_tokens':100,'total_tokens':1100,'prompt_tokens_details':{'cached_tokens':600}}");

    public FakeOpenAi() {
        this("127.0.0.1");
    }

    public FakeOpenAi(String loopbackAddress) {
        super(loopbackAddress);
    }

    @Override
    public String provider() {
        return "openai";
    }

    @Override
    public String model() {
        return MODEL;
    }

    @Override
    public String url() {
        return super.url() + "/v1";
    }

    @Override
    protected String errorBody(int status, String message) {
        return error("invalid_request_error", "invalid_value", message);
    }

    @Override
    protected void checkKey(FakeCall call) {
        String presented = call.target().startsWith("/openai/")
                ? call.header("api-key")
                : String.valueOf(call.header("Authorization")).replaceFirst("^Bearer ", "");
        if (!knows(presented)) {
            throw new Refused(401, "Incorrect API key provided: " + presented);
        }
    }

    @Override
    protected void checkCall(FakeCall call) {
        String path = call.target().replaceFirst("^(/openai/deployments/[^/]+|(/openai)?/v1)([^?]*).*", "$3");
        if (path.equals("/chat/completions")) {
            require("application/json".equals(call.header("Content-Type")), "Content-Type must be application/json");
            checkChat(call.body());
        } else if (path.equals("/responses")) {
            FakeResponses.check(call.body());
        } else if (!path.matches("/(completions|embeddings|moderations|responses/\\w+|images/\\w+|audio/\\w+)")) {
            throw new Refused(404, "Unknown request URL");
        }
    }

    private static void checkChat(JsonNode body) {
        requireOnly(
                body,
                "model",
                "messages",
                "max_tokens",
                "max_completion_tokens",
                "n",
                "stream",
                "stream_options",
                "temperature",
                "top_p",
                "stop",
                "seed",
                "tools",
                "tool_choice",
                "parallel_tool_calls",
                "prompt_cache_options",
                "response_format",
                "reasoning_effort",
                "service_tier",
                "metadata",
                "store",
                "user");
        require(
                !body.has("stream_options") || body.path("stream").asBoolean(false),
                "stream_options is only allowed when stream is enabled");
        require(
                !body.hasNonNull("max_tokens") || !body.hasNonNull("max_completion_tokens"),
                "max_tokens and max_completion_tokens are both set");
        require(
                Math.max(
                                body.path("max_tokens").asInt(0),
                                body.path("max_completion_tokens").asInt(0))
                        <= 16_384,
                "max_tokens is too large");
        require(body.has("tools") || !body.has("tool_choice"), "tool_choice is only allowed when tools are specified");
        require(body.path("stop").size() <= 4, "stop is too long");
        require(
                !body.path("model").asString().startsWith("o3") || !(body.has("max_tokens") || body.has("temperature")),
                "Unsupported parameter");
        require(
                !body.path("model").asString().equals(MODEL) || !body.has("reasoning_effort"),
                "Unsupported parameter: reasoning_effort");
        body.path("tools")
                .forEach(tool -> require(
                        tool.at("/function/name").asString().matches("[a-zA-Z0-9_-]{1,64}"), "Invalid tool name"));
        checkMessages(body.path("messages"));
    }

    private static void checkMessages(JsonNode messages) {
        require(!messages.isEmpty(), "messages is empty");
        Set<String> open = new HashSet<>();
        for (JsonNode message : messages) {
            String role = message.path("role").asString("");
            require(Set.of("system", "developer", "user", "assistant", "tool").contains(role), "Invalid role");
            requireOnly(message, "role", "content", "refusal", "tool_calls", "tool_call_id", "reasoning_content");
            message.path("content")
                    .forEach(part -> requireOnly(
                            part,
                            "type",
                            role.equals("user") ? part.path("type").asString() : "text"));
            require(
                    role.equals("tool")
                            ? open.remove(message.path("tool_call_id").asString())
                            : open.isEmpty(),
                    "Each tool call must be followed by its tool message");
            for (JsonNode call : message.path("tool_calls")) {
                require(
                        call.path("id").asString().length() <= 40
                                && call.at("/function/arguments").isString(),
                        "Invalid tool call");
                open.add(call.path("id").asString());
            }
        }
        require(open.isEmpty(), "A tool call has no tool message");
    }

    @Override
    public void answerAsUsual(FakeCall call) throws IOException {
        if (call.target().contains("/responses")) {
            FakeResponses.answer(call);
        } else if (call.body().has("tools")) {
            discussWeather(call);
        } else {
            answer(call, USAGE);
        }
    }

    private static void discussWeather(FakeCall call) throws IOException {
        List<String> results = call.body()
                .path("messages")
                .valueStream()
                .filter(message -> message.has("tool_call_id"))
                .map(message -> message.path("content").asString())
                .toList();
        String weather = call.body().at("/tools/0/function/name").asString();
        String clock = call.body().at("/tools/1/function/name").asString("clock");
        String function = "'type':'function','function':{'name':'%s','arguments':'%s'}";
        if (!results.isEmpty()) {
            send(
                    call,
                    List.of(Client.json("{'content':'%s'}", Weather.report(results.stream()))),
                    "stop",
                    WEATHER_USAGE);
        } else if (call.streamed()) {
            // The second call starts before the first has ended.
            send(
                    call,
                    List.of(
                            Client.json("{'reasoning_content':'%s'}", Weather.THOUGHT),
                            Client.json("{'content':'%s'}", Weather.PREAMBLE),
                            Client.json(
                                    "{'tool_calls':[{'index':0,'id':'call_a'," + function + "}]}",
                                    weather,
                                    "{\\\"city\\\":"),
                            Client.json("{'tool_calls':[{'index':1,'id':'call_b'," + function + "}]}", clock, "{}"),
                            Client.json(
                                    "{'tool_calls':[{'index':0,'function':{'arguments':'%s'}}]}", "\\\"Zürich\\\"}")),
                    "tool_calls",
                    WEATHER_USAGE);
        } else {
            send(
                    call,
                    List.of(Client.json(
                            "{'reasoning_content':'%s','content':'%s','tool_calls':[{'id':'call_a'," + function
                                    + "},{'id':'call_b'," + function + "}]}",
                            Weather.THOUGHT,
                            Weather.PREAMBLE,
                            weather,
                            Weather.ARGUMENTS.replace("\"", "\\\""),
                            clock,
                            "{}")),
                    "tool_calls",
                    WEATHER_USAGE);
        }
    }

    /** A whole answer, streamed if asked. */
    public static void answer(FakeCall call, String usage) throws IOException {
        List<String> pieces = call.streamed() ? PIECES : List.of(String.join("", PIECES));
        send(
                call.withHeader("x-request-id", "upstream-1"),
                pieces.stream()
                        .map(piece -> Client.json("{'content':'%s'}", piece))
                        .toList(),
                "stop",
                usage);
    }

    /** @param deltas one, if the call is not streamed */
    public static void send(FakeCall call, List<String> deltas, String finish, String usage) throws IOException {
        if (!call.streamed()) {
            call.ok(
                    "{'id':'chatcmpl-1','object':'chat.completion','created':1,'model':'%s','choices':[{'index':0,'logprobs':null,"
                            + "'finish_reason':'%s','message':{'role':'assistant','refusal':null,%s}],'usage':%s,'novel':1.10}",
                    MODEL, finish, deltas.get(0).substring(1), usage);
            return;
        }
        for (String delta : deltas) {
            call.frame(chunk(Client.json("[{'index':0,'delta':%s,'finish_reason':null}]", delta), "null"));
        }
        call.frame(finishChunk(finish));
        close(call, usage);
    }

    public static void finish(FakeCall call, String usage) throws IOException {
        call.frame(finishChunk("stop"));
        close(call, usage);
    }

    /** Like OpenAI, it reports a stream's usage only on request. */
    public static void close(FakeCall call, String usage) throws IOException {
        if (call.body().at("/stream_options/include_usage").asBoolean(false)) {
            call.frame(chunk("[]", usage));
        }
        call.frame("[DONE]");
    }

    public static String finishChunk(String reason) {
        return chunk(Client.json("[{'index':0,'delta':{},'finish_reason':'%s'}]", reason), "null");
    }

    public static String textChunk(String text) {
        return chunk(Client.json("[{'index':0,'delta':{'content':'%s'},'finish_reason':null}]", text), "null");
    }

    public static String error(String type, String code, String message) {
        return Client.json("{'error':{'message':'%s','type':'%s','param':null,'code':'%s'}}", message, type, code);
    }

    private static String chunk(String choices, String usage) {
        return Client.json(
                "{'id':'chatcmpl-1','object':'chat.completion.chunk','created':1,'model':'%s','choices':%s,'usage':%s}",
                MODEL, choices, usage);
    }

    public static final class Compatible extends FakeOpenAi {
        @Override
        public String provider() {
            return "openai_compat";
        }

        @Override
        protected void checkCall(FakeCall call) {
            if (call.target().contains("/responses")) {
                throw new Refused(404, "Not Found");
            }
            super.checkCall(call);
        }
    }
}
