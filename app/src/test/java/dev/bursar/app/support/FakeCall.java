package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import tools.jackson.databind.JsonNode;

/** One request to a fake provider, and the means to answer it well or badly. */
public record FakeCall(HttpExchange exchange, String text) {
    public interface Script {
        void play(FakeCall call) throws Exception;
    }

    public JsonNode body() {
        return Json.API.readTree(text);
    }

    public String header(String name) {
        return exchange.getRequestHeaders().getFirst(name);
    }

    public FakeCall withHeader(String name, String value) {
        exchange.getResponseHeaders().set(name, value);
        return this;
    }

    public void reply(int status, String json) throws IOException {
        byte[] bytes = json.getBytes(UTF_8);
        withHeader("Content-Type", "application/json")
                .exchange
                .sendResponseHeaders(status, bytes.length == 0 ? -1 : bytes.length);
        exchange.getResponseBody().write(bytes);
    }

    /** Sends one data frame of a stream, which it begins if it must. */
    public void frame(String data) throws IOException {
        if (exchange.getResponseCode() < 0) {
            withHeader("Content-Type", "text/event-stream").exchange.sendResponseHeaders(200, 0);
        }
        exchange.getResponseBody().write(("data: " + data + "\n\n").getBytes(UTF_8));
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
