package dev.bursar.command.vault;

import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;

/** One master key's time in office. */
public record Generation(int number, String masterKeyId) {
    /** Empty if the database has never been opened with a master key. */
    public static Optional<Generation> current(JdbcClient jdbc) {
        return jdbc.sql("select generation, id from master_key order by generation desc limit 1")
                .query((row, index) -> new Generation(row.getInt(1), row.getString(2)))
                .optional();
    }
}
