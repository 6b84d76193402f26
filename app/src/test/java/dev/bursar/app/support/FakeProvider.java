package dev.bursar.app.support;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import tools.jackson.databind.JsonNode;

/** A provider on loopback. It refuses what the real service refuses, before any script runs. */
public abstract class FakeProvider implements AutoCloseable {
    /** The JDK reads these once, for its first server. */
    static void tuneServers() {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        System.setProperty("sun.net.httpserver.maxIdleConnections", "10000");
    }

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer server;
    private final List<FakeCall> calls = new CopyOnWriteArrayList<>();
    private final AtomicInteger requests = new AtomicInteger();
    private final Set<String> keys = ConcurrentHashMap.newKeySet();
    private final String key = newKey();
    private volatile FakeCall.Script onCall = this::answerAsUsual;
    private volatile FakeCall.Script onModels = call -> call.reply(200, Client.json("{'data':[{'id':'%s'}]}", model()));

    /** Thrown by a check, to answer with the provider's own error. */
    protected static final class Refused extends RuntimeException {
        private final int status;

        Refused(int status, String message) {
            super(message);
            this.status = status;
        }
    }

    protected FakeProvider(String loopbackAddress) {
        tuneServers();
        try {
            server = HttpServer.create(new InetSocketAddress(loopbackAddress, 0), 1024);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    /** The name of its provider in Bursar. */
    public abstract String provider();

    public abstract String model();

    /** Plays the model's part in {@link Weather}. */
    public abstract void answerAsUsual(FakeCall call) throws IOException;

    protected abstract void checkKey(FakeCall call);

    protected abstract void checkCall(FakeCall call);

    protected abstract String errorBody(int status, String message);

    protected static void require(boolean condition, String message) {
        if (!condition) {
            throw new Refused(400, message);
        }
    }

    protected static void requireOnly(JsonNode object, String... names) {
        object.propertyNames().forEach(name -> require(List.of(names).contains(name), "Unrecognized field: " + name));
    }

    protected boolean knows(String presented) {
        return presented != null && keys.contains(presented);
    }

    public String url() {
        return "http://" + server.getAddress().getHostString() + ":" + port();
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public String key() {
        return key;
    }

    public final String newKey() {
        return accept("sk-fake" + UUID.randomUUID().toString().replace("-", ""));
    }

    public final String accept(String another) {
        keys.add(another);
        return another;
    }

    public void revoke(String revoked) {
        keys.remove(revoked);
    }

    public void onCall(FakeCall.Script script) {
        onCall = script;
    }

    public void onModels(FakeCall.Script script) {
        onModels = script;
    }

    /** The calls that passed its checks. */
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

    private void handle(HttpExchange exchange) throws IOException {
        requests.incrementAndGet();
        FakeCall call = new FakeCall(exchange, exchange.getRequestBody().readAllBytes());
        try {
            checkKey(call);
            if (exchange.getRequestMethod().equals("GET")) {
                onModels.play(call);
            } else {
                checkCall(call);
                calls.add(call);
                onCall.play(call);
            }
        } catch (Refused refused) {
            call.reply(refused.status, errorBody(refused.status, refused.getMessage()));
        } catch (Exception failure) {
            throw new IOException(failure);
        }
        exchange.close();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
