package dev.bursar.query.rebuild;

import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.usage.Projections;
import java.util.List;
import java.util.function.Consumer;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A group of tables that can be made anew from the events. */
public interface Projection {
    Projections.Name name();

    List<String> tables();

    /** How far the live tables have come. */
    long position();

    default Projections.Skipped skipped() {
        return new Projections.Skipped(0, null);
    }

    /** Writes events, in order, to the tables as this client sees them. */
    Consumer<List<EventLog.Entry>> writerOn(JdbcClient jdbc);

    /** Stops the live writers until the transaction ends. */
    void pause(JdbcClient jdbc);

    /** Removes the rows whose presence depends on when, or in what batches, the events were read. */
    default void tidy(JdbcClient jdbc) {}

    /**
     * Has the last word before the rebuilt rows go live.
     *
     * @param liveSchema unqualified names are the rebuilt tables
     * @throws Refusal to keep the live rows
     */
    default void check(JdbcClient jdbc, String liveSchema) {}

    /** Called once live rows have been replaced. */
    default void changed() {}
}
