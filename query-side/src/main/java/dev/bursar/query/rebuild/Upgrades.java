package dev.bursar.query.rebuild;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Duration;
import org.springframework.jdbc.core.simple.JdbcClient;

/** After an upgrade, new tables and columns lack the past until they have been rebuilt. */
public final class Upgrades {
    private Upgrades() {}

    public static void requireDone(JdbcClient jdbc) {
        if (jdbc.sql("select exists (select from projection_rebuild where for_upgrade)")
                .query(Boolean.class)
                .single()) {
            throw Refusal.retryAfter(
                    Duration.ofSeconds(10),
                    ErrorCode.STORE_UNAVAILABLE,
                    "This report needs the rebuild that an upgrade has started. The operator sees its progress at /v1/operator/projections.");
        }
    }
}
