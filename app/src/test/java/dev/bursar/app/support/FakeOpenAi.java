package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import tools.jackson.databind.JsonNode;

/** OpenAI's chat completions on loopback. It refuses what the real service refuses, before any script runs. */
public final class FakeOpenAi implements AutoCloseable {
    public static final String MODEL = "gpt-4o-2024-08-06";
    public static final String USAGE = Client.json("{'prompt_tokens':10,'completion_tokens':1000,'total_tokens':1010}");
    public static final List<String> PIECES = List.of("Grüß", " dich", " 世界");

    private static final Set<String> FIELDS = Set.of(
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
            "response_format",
            "reasoning_effort",
            "service_tier",
            "metadata",
            "store",
            "user");
    private static final Set<String> ROLES = Set.of("system", "developer", "user", "assistant", "tool");

    static {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        System.setProperty("sun.net.httpserver.maxIdleConnections", "10000");
    }

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;
    private final List<FakeCall> calls = new CopyOnWriteArrayList<>();
    private final AtomicInteger requests = new AtomicInteger();
    private final Set<String> keys = ConcurrentHashMap.newKeySet();
    private final String key = newKey();
    private volatile FakeCall.Script chat = call -> answer(call, USAGE);
    private volatile FakeCall.Script models =
            call -> call.reply(200, Client.json("{'object':'list','data':[{'id':'%s'}]}", MODEL));

    public FakeOpenAi() {
        this("127.0.0.1");
    }

    public FakeOpenAi(String loopbackAddress) {
        try {
            server = HttpServer.create(new InetSocketAddress(loopbackAddress, 0), 1024);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    public String url() {
        return "http://" + server.getAddress().getHostString() + ":" + port() + "/v1";
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String key() {
        return key;
    }

    public String newKey() {
        String another = "sk-fake" + UUID.randomUUID().toString().replace("-", "");
        keys.add(another);
        return another;
    }

    public void revoke(String revoked) {
        keys.remove(revoked);
    }

    public void onChat(FakeCall.Script script) {
        chat = script;
    }

    public void onModels(FakeCall.Script script) {
        models = script;
    }

    /** The chat calls that passed its checks. */
    public List<FakeCall> calls() {
        return calls;
    }

    public FakeCall lastCall() {
        return calls.get(calls.size() - 1);
    }

    /** Requests of any kind, refused ones too. */
    public int requestCount() {
        return requests.get();
    }

    /** A whole answer, streamed if asked. Like OpenAI, it reports a stream's usage only on request. */
    public static void answer(FakeCall call, String usage) throws IOException {
        call.withHeader("x-request-id", "upstream-1");
        if (!call.body().path("stream").asBoolean(false)) {
            call.reply(
                    200,
                    Client.json(
                            "{'id':'chatcmpl-1','object':'chat.completion','created':1,'model':'%s','choices':[{'index':0,'logprobs':null,"
                                    + "'finish_reason':'stop','message':{'role':'assistant','refusal':null,'content':'%s'}}],'usage':%s,'novel':1.10}",
                            MODEL, String.join("", PIECES), usage));
            return;
        }
        for (String piece : PIECES) {
            call.frame(textChunk(piece));
        }
        finish(call, usage);
    }

    public static void finish(FakeCall call, String usage) throws IOException {
        call.frame(chunk("[{'index':0,'delta':{},'finish_reason':'stop'}]", "null"));
        if (call.body().at("/stream_options/include_usage").asBoolean(false)) {
            call.frame(chunk("[]", usage));
        }
        call.frame("[DONE]");
    }

    public static String textChunk(String text) {
        return chunk("[{'index':0,'delta':{'content':'" + text + "'},'finish_reason':null}]", "null");
    }

    public static String error(String type, String code, String message) {
        return Client.json("{'error':{'message':'%s','type':'%s','param':null,'code':'%s'}}", message, type, code);
    }

    private static String chunk(String choices, String usage) {
        return Client.json(
                "{'id':'chatcmpl-1','object':'chat.completion.chunk','created':1,'model':'%s','choices':" + choices
                        + ",'usage':%s}",
                MODEL,
                usage);
    }

    private void handle(HttpExchange exchange) throws IOException {
        requests.incrementAndGet();
        FakeCall call =
                new FakeCall(exchange, new String(exchange.getRequestBody().readAllBytes(), UTF_8));
        try {
            scriptFor(call).play(call);
        } catch (Exception failure) {
            throw new IOException(failure);
        }
        exchange.close();
    }

    private FakeCall.Script scriptFor(FakeCall call) {
        String presented = String.valueOf(call.header("Authorization")).replaceFirst("^Bearer ", "");
        if (!keys.contains(presented)) {
            return refusal(401, "invalid_api_key", "Incorrect API key provided: " + presented);
        }
        String route =
                call.exchange().getRequestMethod() + " " + call.exchange().getRequestURI();
        if (route.equals("GET /v1/models")) {
            return models;
        }
        if (!route.equals("POST /v1/chat/completions")) {
            return refusal(404, "unknown_url", "Unknown request URL");
        }
        Optional<String> fault = faultIn(call);
        if (fault.isPresent()) {
            return refusal(400, "invalid_value", fault.get());
        }
        if (!call.body().path("model").asString().equals(MODEL)) {
            return refusal(404, "model_not_found", "The model does not exist");
        }
        calls.add(call);
        return chat;
    }

    private static Optional<String> faultIn(FakeCall call) {
        JsonNode body = call.body();
        JsonNode messages = body.path("messages");
        Map<String, Boolean> faults = Map.of(
                "Content-Type must be application/json",
                !"application/json".equals(call.header("Content-Type")),
                "Unrecognized request argument supplied",
                !FIELDS.containsAll(body.propertyNames()),
                "messages is empty",
                messages.isEmpty(),
                "Invalid role",
                !messages.valueStream()
                        .allMatch(message -> ROLES.contains(message.path("role").asString(""))),
                "stream_options is only allowed when stream is enabled",
                body.has("stream_options") && !body.path("stream").asBoolean(false),
                "Setting max_tokens and max_completion_tokens at once is not supported",
                body.hasNonNull("max_tokens") && body.hasNonNull("max_completion_tokens"),
                "max_tokens is too large",
                Math.max(
                                body.path("max_tokens").asInt(0),
                                body.path("max_completion_tokens").asInt(0))
                        > 16_384);
        return faults.entrySet().stream()
                .filter(Map.Entry::getValue)
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private static FakeCall.Script refusal(int status, String code, String message) {
        return call -> call.reply(status, error("invalid_request_error", code, message));
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
