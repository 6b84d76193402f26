package dev.bursar.kernel.node;

import java.sql.Connection;
import java.sql.SQLException;

/** Connections to the database from outside its pool, for long work that changes their session. */
public interface OwnConnections {
    Connection open() throws SQLException;
}
