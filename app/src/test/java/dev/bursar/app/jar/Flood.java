package dev.bursar.app.jar;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.app.support.TestTenant;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPOutputStream;

/** Requests that are all sent at once, each on a socket of its own, by clients that read only the status. */
final class Flood implements AutoCloseable {
    private static final int STATUS_END = "HTTP/1.1 200".length();

    private final ExecutorService clients = Executors.newCachedThreadPool();
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final List<Future<Integer>> statuses = new ArrayList<>();

    /**
     * A POST, or a GET if the body is empty.
     *
     * @param headers whole lines
     */
    record Request(String path, String headers, byte[] body) {
        Request with(String header) {
            return new Request(path, headers + header + "\r\n", body);
        }

        Request gzipped() throws IOException {
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (OutputStream out = new GZIPOutputStream(packed)) {
                out.write(body);
            }
            return new Request(path, headers, packed.toByteArray()).with("Content-Encoding: gzip");
        }
    }

    void send(TestTenant tenant, Request request) {
        send(tenant, request, request.body().length);
    }

    /** Sends only the first bytes of the body. */
    void send(TestTenant tenant, Request request, int bytes) {
        statuses.add(clients.submit(() -> {
            Socket socket = connect(tenant);
            String head =
                    "%s %s HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer %s\r\nContent-Length: %d\r\n%s\r\n"
                            .formatted(
                                    request.body().length == 0 ? "GET" : "POST",
                                    request.path(),
                                    tenant.apiKey(),
                                    request.body().length,
                                    request.headers());
            socket.getOutputStream().write(head.getBytes(UTF_8));
            socket.getOutputStream().write(request.body(), 0, bytes);
            return Integer.parseInt(
                    new String(socket.getInputStream().readNBytes(STATUS_END), UTF_8).substring(STATUS_END - 3));
        }));
    }

    /** Sends this text as it is. Such a client counts as answered when its connection is closed. */
    void sendRaw(TestTenant tenant, String text) {
        statuses.add(clients.submit(() -> {
            Socket socket = connect(tenant);
            socket.getOutputStream().write(text.getBytes(UTF_8));
            return socket.getInputStream().read();
        }));
    }

    private Socket connect(TestTenant tenant) throws IOException {
        Socket socket = new Socket(Proxy.NO_PROXY);
        sockets.add(socket);
        socket.setReceiveBufferSize(16 * 1024);
        socket.connect(new InetSocketAddress(
                "127.0.0.1", URI.create(tenant.edge().baseUrl()).getPort()));
        return socket;
    }

    long answered() {
        return statuses.stream().filter(Future::isDone).count();
    }

    /** Waits for them all. The connections stay open. */
    List<Integer> statuses() throws Exception {
        List<Integer> all = new ArrayList<>();
        for (Future<Integer> status : statuses) {
            all.add(status.get(60, TimeUnit.SECONDS));
        }
        return all;
    }

    @Override
    public void close() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
        clients.shutdownNow();
    }
}
