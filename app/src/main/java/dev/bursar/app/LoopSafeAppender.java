package dev.bursar.app;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.spi.ILoggingEvent;
import reactor.core.scheduler.Schedulers;

/** An event loop must not wait for whoever reads the log. Other threads write at once, so last words survive a halt. */
public final class LoopSafeAppender extends AsyncAppender {
    @Override
    protected void append(ILoggingEvent event) {
        if (Schedulers.isInNonBlockingThread()) {
            super.append(event);
        } else {
            iteratorForAppenders().forEachRemaining(appender -> appender.doAppend(event));
        }
    }
}
