package dev.bursar.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.encoder.EncoderBase;
import dev.bursar.app.node.Settings;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.json.Json;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** Writes the log as text, or as a JSON object per line. */
public final class LogLines extends EncoderBase<ILoggingEvent> {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("yyyy-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    /** Logging is the process's, and Spring sets it up anew as the node starts. */
    private static volatile boolean json;

    static void configure(Settings settings) {
        String format = settings.variable("BURSAR_LOG_FORMAT").orElse("text");
        if (!List.of("text", "json").contains(format)) {
            throw new StartupFailure("BURSAR_LOG_FORMAT must be text or json.");
        }
        json = format.equals("json");
        String requests = settings.variable("BURSAR_LOG_REQUESTS").orElse("false");
        if (!List.of("true", "false").contains(requests)) {
            throw new StartupFailure("BURSAR_LOG_REQUESTS must be true or false.");
        }
        System.setProperty("bursar.requests.level", requests.equals("true") ? "DEBUG" : "INFO");
    }

    @Override
    public byte[] encode(ILoggingEvent event) {
        ObjectNode fields = Json.API.createObjectNode();
        event.getMDCPropertyMap().forEach(fields::put);
        Stream.ofNullable(event.getKeyValuePairs())
                .flatMap(List::stream)
                .forEach(pair -> fields.set(pair.key, Json.API.valueToTree(pair.value)));
        String time = TIME.format(event.getInstant());
        String logger = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
        String failure =
                event.getThrowableProxy() == null ? "" : ThrowableProxyUtil.asString(event.getThrowableProxy());
        if (!json) {
            return "%s %-5s %s: %s%s%n%s"
                    .formatted(
                            time,
                            event.getLevel(),
                            logger,
                            event.getFormattedMessage(),
                            fields.isEmpty() ? "" : " " + fields,
                            failure)
                    .getBytes(UTF_8);
        }
        ObjectNode line = Json.API
                .createObjectNode()
                .put("time", time)
                .put("level", event.getLevel().toString())
                .put("logger", logger)
                .put("message", event.getFormattedMessage())
                .setAll(fields);
        return ((failure.isEmpty() ? line : line.put("error", failure)) + "\n").getBytes(UTF_8);
    }

    @Override
    public byte[] headerBytes() {
        return new byte[0];
    }

    @Override
    public byte[] footerBytes() {
        return new byte[0];
    }
}
