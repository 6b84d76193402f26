package dev.bursar.app.support;

import ch.qos.logback.core.AsyncAppenderBase;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import reactor.blockhound.BlockHound;

/** Notes each blocking call on an event loop, in every test that uses the shared node. */
public final class BlockingCalls {
    private static final Queue<String> SEEN = new ConcurrentLinkedQueue<>();

    private BlockingCalls() {}

    static void watch() {
        BlockHound.install(builder -> builder
                // A class is read from its jar once.
                .allowBlockingCallsInside(ClassLoader.class.getName(), "loadClass")
                // It only offers a line to a queue in memory, and drops it if that is full.
                .allowBlockingCallsInside(AsyncAppenderBase.class.getName(), "append")
                // Cancelling a timer takes the same brief lock as setting one, which BlockHound allows by default.
                .allowBlockingCallsInside("java.util.concurrent.ScheduledThreadPoolExecutor$DelayedWorkQueue", "remove")
                .blockingMethodCallback(method -> {
                    if (Thread.currentThread().getName().startsWith("edge-")) {
                        SEEN.add(method + " in "
                                + Stream.of(new Throwable().getStackTrace())
                                        .skip(4)
                                        .limit(14)
                                        .toList());
                    }
                }));
    }

    public static List<String> drain() {
        return Stream.generate(SEEN::poll)
                .takeWhile(Objects::nonNull)
                .distinct()
                .toList();
    }
}
