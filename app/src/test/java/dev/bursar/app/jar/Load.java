package dev.bursar.app.jar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** Clients that call both nodes, streamed and not, and note which calls were answered. */
final class Load implements AutoCloseable {
    private static final int CLIENTS = 8;

    private final Set<String> answered = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    private volatile boolean stopping;

    Load(Cluster cluster, TestTenant busy, TestTenant paced) {
        IntStream.range(0, CLIENTS)
                .forEach(client -> threads.execute(() -> {
                    while (!stopping) {
                        boolean slow = client / 2 % 2 == 1;
                        call(cluster, client % 2, slow ? paced : busy, client < CLIENTS / 2);
                        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(slow ? 200 : 0));
                    }
                }));
    }

    Set<String> answered() {
        return answered;
    }

    void awaitMore(int calls) {
        int enough = answered.size() + calls;
        await().atMost(Duration.ofSeconds(60)).until(() -> answered.size() >= enough);
    }

    private void call(Cluster cluster, int node, TestTenant key, boolean streamed) {
        TestTenant caller = cluster.on(node, key);
        Reply reply = caller.bursar().edge() == null
                ? null
                : caller.edge()
                        .sendAsync(
                                "POST",
                                TestTenant.CHAT,
                                HttpRequest.BodyPublishers.ofString(
                                        TestTenant.chatBody("gpt", "'max_tokens':1000,'stream':" + streamed)))
                        .exceptionally(cutOff -> null)
                        .join();
        if (reply != null && reply.text().contains("\"finish_reason\":\"stop\"")) {
            answered.add(reply.header("x-bursar-request-id"));
        } else {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
        }
    }

    @Override
    public void close() throws InterruptedException {
        stopping = true;
        threads.shutdown();
        assertThat(threads.awaitTermination(70, TimeUnit.SECONDS)).isTrue();
    }
}
