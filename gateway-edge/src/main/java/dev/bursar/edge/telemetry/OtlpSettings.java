package dev.bursar.edge.telemetry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.web.WebUrls;
import io.micrometer.core.instrument.MeterRegistry;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporterBuilder;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.resources.ResourceBuilder;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads OpenTelemetry's standard variables. The SDK's own reader is not used, because it takes them from the process and not from the node's settings. */
final class OtlpSettings {
    private static final String PREFIX = "OTEL_EXPORTER_OTLP_";

    private OtlpSettings() {}

    static Optional<SpanExport> exportFor(
            Variables variables, MemoryAccount memory, MeterRegistry meters, Clock clock) {
        if (isTrue(variables, "OTEL_SDK_DISABLED")
                || variables.get("OTEL_TRACES_EXPORTER").filter("none"::equals).isPresent()) {
            return Optional.empty();
        }
        boolean content = isTrue(variables, "OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT");
        return variables
                .get(PREFIX + "TRACES_ENDPOINT")
                .or(() -> variables.get(PREFIX + "ENDPOINT").map(base -> base.replaceFirst("/+$", "") + "/v1/traces"))
                .map(endpoint -> new SpanExport(
                        BatchSpanProcessor.builder(new CountedExporter(
                                        exporter(variables, endpoint),
                                        meters.counter("bursar.spans", "stage", "exported")))
                                .setScheduleDelay(Duration.ofSeconds(1))
                                // Spans with content are a hundred times as large.
                                .setMaxQueueSize(content ? 512 : 8_192)
                                .setMaxExportBatchSize(content ? 32 : 512)
                                .build(),
                        resource(variables),
                        content,
                        new Backlog("span", memory, meters, clock),
                        meters.counter("bursar.spans", "stage", "made")));
    }

    private static OtlpHttpSpanExporter exporter(Variables variables, String endpoint) {
        if (!WebUrls.isValidWithQuery(endpoint)) {
            throw new StartupFailure(PREFIX + "ENDPOINT must be an http or https URL, such as http://127.0.0.1:4318.");
        }
        if (setting(variables, "PROTOCOL")
                .filter(protocol -> !protocol.equals("http/protobuf"))
                .isPresent()) {
            throw new StartupFailure(PREFIX + "PROTOCOL must be http/protobuf, or unset.");
        }
        OtlpHttpSpanExporterBuilder builder = OtlpHttpSpanExporter.builder().setEndpoint(endpoint);
        pairs(setting(variables, "HEADERS"), PREFIX + "HEADERS").forEach(builder::addHeader);
        setting(variables, "CERTIFICATE").ifPresent(file -> {
            try {
                builder.setTrustedCertificates(Files.readAllBytes(Path.of(file)));
            } catch (IOException | IllegalStateException unreadable) {
                throw new StartupFailure("Cannot read " + PREFIX + "CERTIFICATE as PEM certificates.", unreadable);
            }
        });
        return builder.build();
    }

    private static Resource resource(Variables variables) {
        ResourceBuilder resource = Resource.getDefault().toBuilder().put("service.name", "bursar");
        pairs(variables.get("OTEL_RESOURCE_ATTRIBUTES"), "OTEL_RESOURCE_ATTRIBUTES")
                .forEach(resource::put);
        variables.get("OTEL_SERVICE_NAME").ifPresent(name -> resource.put("service.name", name));
        return resource.build();
    }

    private static Optional<String> setting(Variables variables, String name) {
        return variables.get(PREFIX + "TRACES_" + name).or(() -> variables.get(PREFIX + name));
    }

    private static boolean isTrue(Variables variables, String name) {
        return variables.get(name).filter("true"::equalsIgnoreCase).isPresent();
    }

    /** The failure never repeats the text, which may hold a key. */
    private static Map<String, String> pairs(Optional<String> text, String variable) {
        Map<String, String> pairs = new LinkedHashMap<>();
        text.stream()
                .flatMap(list -> Stream.of(list.split(",")))
                .filter(pair -> !pair.isBlank())
                .forEach(pair -> {
                    String[] halves = pair.split("=", 2);
                    if (halves.length < 2 || halves[0].isBlank() || halves[1].matches(".*%(?!\\p{XDigit}{2}).*")) {
                        throw new StartupFailure(
                                variable + " must be name=value pairs with commas between, and any % percent-encoded.");
                    }
                    pairs.put(
                            halves[0].strip(),
                            URLDecoder.decode(halves[1].strip().replace("+", "%2B"), UTF_8));
                });
        return pairs;
    }
}
