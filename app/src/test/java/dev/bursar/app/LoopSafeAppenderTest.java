package dev.bursar.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class LoopSafeAppenderTest {
    @Test
    void anEventLoopLeavesTheWritingToAnotherThread() {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        Map<String, Thread> writers = new ConcurrentHashMap<>();
        AppenderBase<ILoggingEvent> sink = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                writers.put(event.getMessage(), Thread.currentThread());
            }
        };
        sink.start();
        LoopSafeAppender appender = new LoopSafeAppender();
        appender.setContext(context);
        appender.addAppender(sink);
        appender.start();
        var log = context.getLogger(getClass());
        log.setAdditive(false);
        log.addAppender(appender);

        log.error("plain");
        Thread loop = Mono.fromCallable(() -> {
                    log.error("loop");
                    return Thread.currentThread();
                })
                .subscribeOn(Schedulers.parallel())
                .block();

        await().until(() -> writers.containsKey("loop"));
        assertThat(writers.get("plain")).isSameAs(Thread.currentThread());
        assertThat(writers.get("loop")).isNotSameAs(loop);
        appender.stop();
    }
}
