package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;

/** Stands between a node and the tests' own database, so that a test can take the database away. */
public final class TcpRelay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile boolean up = true;
    private volatile boolean mute;
    private final AtomicBoolean loseCommit = new AtomicBoolean();

    public TcpRelay(int targetPort) throws IOException {
        threads.submit(() -> {
            while (true) {
                relay(listener.accept(), targetPort);
            }
        });
    }

    private void relay(Socket client, int targetPort) throws IOException {
        try {
            if (up) {
                Socket target = new Socket(InetAddress.getLoopbackAddress(), targetPort);
                copy(client, target, false);
                copy(target, client, true);
            } else {
                client.close();
            }
        } catch (SocketException databaseIsDown) {
            client.close();
        }
    }

    public int port() {
        return listener.getLocalPort();
    }

    public void goDown() throws IOException {
        up = false;
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    /** The database goes on hearing and committing, but its answers are lost, with no sign. */
    public void loseAnswers() {
        mute = true;
    }

    /** Breaks the connection that next reports a commit, in place of that report. Returns once it has. */
    public void loseAnAcknowledgement() {
        loseCommit.set(true);
        await().untilFalse(loseCommit);
    }

    public void comeBack() throws IOException {
        if (mute) {
            goDown();
        }
        mute = false;
        up = true;
    }

    private void copy(Socket from, Socket to, boolean isAnswer) throws IOException {
        sockets.add(from);
        from.setTcpNoDelay(true);
        threads.submit(() -> {
            try (from;
                    to) {
                byte[] buffer = new byte[16_384];
                for (int count = 0; count >= 0; count = from.getInputStream().read(buffer)) {
                    if (isAnswer
                            && loseCommit.get()
                            && new String(buffer, 0, count, ISO_8859_1).contains("COMMIT")
                            && loseCommit.getAndSet(false)) {
                        break;
                    }
                    to.getOutputStream().write(buffer, 0, isAnswer && mute ? 0 : count);
                }
                return null;
            }
        });
    }

    @Override
    public void close() throws IOException {
        listener.close();
        goDown();
        threads.shutdownNow();
    }
}
