package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.node.ObjectNode;

/** Plain HTTP to one port with one key. JSON is written with single quotes, to be readable in a Java string. */
public record Client(String baseUrl, Map<String, String> headers) {
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .proxy(HttpClient.Builder.NO_PROXY)
            .build();

    public static Client at(int port) {
        return new Client("http://127.0.0.1:" + port, Map.of());
    }

    public static String json(String singleQuoted, Object... values) {
        return singleQuoted.replace('\'', '"').formatted(values);
    }

    public static ObjectNode tree(String singleQuoted, Object... values) {
        return (ObjectNode) Json.API.readTree(json(singleQuoted, values));
    }

    public Client withKey(String key) {
        return with("Authorization", "Bearer " + key);
    }

    public Client with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Client(baseUrl, more);
    }

    public Reply get(String path) {
        return send("GET", path, "");
    }

    public Reply post(String path, String body, Object... values) {
        return send("POST", path, json(body, values));
    }

    public Reply patch(String path, String body, Object... values) {
        return send("PATCH", path, json(body, values));
    }

    public Reply put(String path, String body, Object... values) {
        return send("PUT", path, json(body, values));
    }

    public Reply delete(String path) {
        return send("DELETE", path, "");
    }

    public Reply send(String method, String path, String body) {
        return send(method, path, HttpRequest.BodyPublishers.ofString(body));
    }

    public Reply send(String method, String path, HttpRequest.BodyPublisher body) {
        return sendAsync(method, path, body).join();
    }

    public CompletableFuture<Reply> sendAsync(String method, String path, HttpRequest.BodyPublisher body) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(baseUrl + path))
                .method(method, body)
                .header("Content-Type", "application/json");
        headers.forEach(request::setHeader);
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .orTimeout(60, TimeUnit.SECONDS)
                .thenApply(Reply::new);
    }

    /** Sends a POST on a socket of its own, for a test that reads slowly or hangs up. */
    public Socket open(String path, String body) throws IOException {
        Socket socket = new Socket();
        socket.setReceiveBufferSize(16 * 1024);
        socket.setSoTimeout(30_000);
        socket.connect(new InetSocketAddress("127.0.0.1", URI.create(baseUrl).getPort()));
        StringBuilder request = new StringBuilder("POST " + path + " HTTP/1.1\r\nHost: 127.0.0.1\r\n");
        headers.forEach((name, value) -> request.append(name + ": " + value + "\r\n"));
        request.append("Content-Length: " + body.getBytes(UTF_8).length + "\r\n\r\n" + body);
        socket.getOutputStream().write(request.toString().getBytes(UTF_8));
        return socket;
    }
}
