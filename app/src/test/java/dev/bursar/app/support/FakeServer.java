package dev.bursar.app.support;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Any other party on loopback: it plays one script, and remembers what it was asked. */
public class FakeServer implements AutoCloseable {
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work);
        thread.setDaemon(true);
        return thread;
    });
    private final List<FakeCall> calls = new CopyOnWriteArrayList<>();
    private final HttpServer server;
    private volatile FakeCall.Script script = this::answer;

    public FakeServer() {
        this("127.0.0.1", false);
    }

    public FakeServer(String loopbackAddress, boolean tls) {
        FakeProvider.tuneServers();
        try {
            InetSocketAddress address = new InetSocketAddress(loopbackAddress, 0);
            server = tls ? HttpsServer.create(address, 64) : HttpServer.create(address, 64);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        if (server instanceof HttpsServer secure) {
            secure.setHttpsConfigurator(new HttpsConfigurator(TestCertificate.serverContext()));
        }
        server.setExecutor(threads);
        server.createContext("/", exchange -> {
            FakeCall call = new FakeCall(exchange, exchange.getRequestBody().readAllBytes());
            calls.add(call);
            try {
                script.play(call);
            } catch (Exception failure) {
                throw new IOException(failure);
            }
            exchange.close();
        });
        server.start();
    }

    public void answer(FakeCall call) throws Exception {
        call.reply(204, "");
    }

    public void play(FakeCall.Script another) {
        script = another;
    }

    public String url() {
        return (server instanceof HttpsServer ? "https://" : "http://")
                + server.getAddress().getHostString() + ":"
                + server.getAddress().getPort();
    }

    public List<FakeCall> calls() {
        return calls;
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
