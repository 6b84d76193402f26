package dev.bursar.axonserver.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.secret.Secret;
import java.net.URLDecoder;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a PostgreSQL database is, and how to sign in.
 *
 * @param jdbcUrl holds no password, so it can be shown
 * @param freeBytes the room on its disk, which is known only for the embedded database
 */
public record DatabaseAddress(
        String jdbcUrl, @Nullable String user, @Nullable Secret password, LongSupplier freeBytes) {

    /** PostgreSQL stops, and cannot start, without room for a new segment of its write-ahead log. */
    private static final long WAL_SEGMENT_BYTES = 16 * 1024 * 1024;

    private static final String HOST = "(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?";
    private static final Pattern URL =
            Pattern.compile("(?:jdbc:)?postgres(?:ql)?://(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?" + "(?<hosts>"
                    + HOST + "(?:," + HOST + ")*)(?:/(?<database>[^?@]*))?(?:\\?(?<options>.*))?");

    public DatabaseAddress(String jdbcUrl, @Nullable String user, @Nullable Secret password) {
        this(jdbcUrl, user, password, () -> Long.MAX_VALUE);
    }

    /** Reads a {@code postgresql://} URL or a JDBC URL. The failure never repeats the text, which holds a password. */
    public static DatabaseAddress parse(String text) {
        Matcher url = URL.matcher(text.strip());
        if (!url.matches()) {
            throw malformed();
        }
        String user = decodeUserInfo(url.group("user"));
        String password = decodeUserInfo(url.group("password"));
        StringJoiner options = new StringJoiner("&", "?", "").setEmptyValue("");
        for (String option : requireNonNullElse(url.group("options"), "").split("&", -1)) {
            if (option.startsWith("password=")) {
                password = decode(option.substring("password=".length()));
            } else if (!option.isEmpty()) {
                options.add(option);
            }
        }
        String jdbcUrl =
                "jdbc:postgresql://" + url.group("hosts") + "/" + requireNonNullElse(url.group("database"), "");
        return new DatabaseAddress(jdbcUrl + options, user, password == null ? null : new Secret(password));
    }

    /** Opens a connection outside any pool. */
    public Connection connect() throws SQLException {
        try {
            return DriverManager.getConnection(jdbcUrl, driverProperties());
        } catch (SQLException failure) {
            throw explain(failure);
        }
    }

    /** A server that a full disk has stopped cannot say so itself. */
    SQLException explain(SQLException refused) {
        return StoreFailures.outageIn(refused).isPresent() && freeBytes.getAsLong() <= WAL_SEGMENT_BYTES
                ? new SQLException("The database's disk is full.", StoreFailures.DISK_FULL, refused)
                : refused;
    }

    Properties driverProperties() {
        Properties properties = new Properties();
        properties.setProperty("ApplicationName", "bursar");
        properties.setProperty("connectTimeout", "5");
        properties.setProperty("socketTimeout", "60");
        properties.setProperty("tcpKeepAlive", "true");
        // Otherwise the driver copies row values into exception messages, and so into logs.
        properties.setProperty("logServerErrorDetail", "false");
        if (user != null) {
            properties.setProperty("user", user);
        }
        // Even an empty password keeps the driver from looking for one in the environment.
        properties.setProperty("password", password == null ? "" : password.reveal());
        return properties;
    }

    @Override
    public String toString() {
        return jdbcUrl.replaceFirst("^jdbc:", "").replaceFirst("\\?.*", "");
    }

    private static @Nullable String decodeUserInfo(@Nullable String text) {
        return text == null ? null : decode(text.replace("+", "%2B"));
    }

    private static String decode(String text) {
        try {
            return URLDecoder.decode(text, UTF_8);
        } catch (IllegalArgumentException badEscape) {
            throw malformed();
        }
    }

    private static StartupFailure malformed() {
        return new StartupFailure("BURSAR_DATABASE_URL must be postgresql://user:password@host:port/database or a"
                + " JDBC URL, with any %, / or ? in the password percent-encoded.");
    }
}
