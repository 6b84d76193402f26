package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import tools.jackson.databind.JsonNode;

/** One request to a fake provider, and the means to answer it well or badly. */
public record FakeCall(HttpExchange exchange, byte[] bytes) {
    public interface Script {
        void play(FakeCall call) throws Exception;
    }

    public String text() {
        return new String(bytes, UTF_8);
    }

    public JsonNode body() {
        return Json.API.readTree(bytes);
    }

    /** The path and query, as they were sent. */
    public String target() {
        return exchange.getRequestURI().toString();
    }

    public boolean streamed() {
        return target().toLowerCase(Locale.ROOT).contains("stream")
                || body().path("stream").asBoolean(false);
    }

    public String header(String name) {
        return exchange.getRequestHeaders().getFirst(name);
    }

    public FakeCall withHeader(String name, String value) {
        exchange.getResponseHeaders().set(name, value);
        return this;
    }

    public void reply(int status, String json) throws IOException {
        byte[] answer = json.getBytes(UTF_8);
        exchange.getResponseHeaders().putIfAbsent("Content-Type", List.of("application/json"));
        exchange.sendResponseHeaders(status, answer.length == 0 ? -1 : answer.length);
        exchange.getResponseBody().write(answer);
    }

    /** Answers 200 with single-quoted JSON. */
    public void ok(String json, Object... values) throws IOException {
        reply(200, Client.json(json, values));
    }

    /** Sends one data frame of a stream. */
    public void frame(String data) throws IOException {
        write(("data: " + data + "\n\n").getBytes(UTF_8));
    }

    /** Sends an event that is named after its type. */
    public void event(JsonNode data) throws IOException {
        write(("event: " + data.path("type").asString() + "\ndata: " + data + "\n\n").getBytes(UTF_8));
    }

    public void event(String json, Object... values) throws IOException {
        event(Client.tree(json, values));
    }

    /** Sends part of a stream, which it begins if it must. */
    public void write(byte[] part) throws IOException {
        if (exchange.getResponseCode() < 0) {
            exchange.getResponseHeaders().putIfAbsent("Content-Type", List.of("text/event-stream"));
            exchange.sendResponseHeaders(200, 0);
        }
        exchange.getResponseBody().write(part);
        exchange.getResponseBody().flush();
    }

    /** Drops the connection without ending the response. */
    public void cut() throws IOException {
        throw new IOException("cut on purpose");
    }

    /** Stays silent until the test ends. */
    public void hang() throws InterruptedException {
        new CountDownLatch(1).await();
    }
}
