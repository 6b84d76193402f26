package dev.bursar.edge.trace;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.call.AccessGate;
import dev.bursar.edge.server.Endpoint;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.server.RequestBodies;
import dev.bursar.edge.telemetry.ContentCapture;
import dev.bursar.edge.telemetry.Excerpt;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.message.RecordEvent;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.trace.TraceContext;
import dev.bursar.kernel.trace.TraceEvent;
import dev.bursar.kernel.trace.TraceEvent.Feedback;
import dev.bursar.kernel.trace.TraceEvent.FeedbackGiven;
import dev.bursar.kernel.trace.TraceEvent.Log;
import dev.bursar.kernel.trace.TraceEvent.LogsInserted;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Lets an application add its own spans, and its users' feedback, to a trace. The bodies are those of Portkey's clients. */
public final class TraceEndpoints {
    private static final int MOST_LOGS = 100;
    private static final int NOTES_PER_MINUTE = 3_000;
    private static final List<String> TRACE_FIELDS = List.of("traceId", "spanId", "parentSpanId", "spanName");
    private static final int LONGEST_MILLIS = 86_400_000;

    private final Commands commands;
    private final Lookups lookups;
    private final ContentCapture capture;
    private final Clock clock;
    private final Throttle<TenantId> pace;

    private record Inserted(Log log, Field given) {}

    private record LogsReply(String status, List<String> logIds) {}

    private record FeedbackReply(String status, List<String> feedbackIds) {}

    public TraceEndpoints(Commands commands, Lookups lookups, ContentCapture capture, Clock clock) {
        this.commands = commands;
        this.lookups = lookups;
        this.capture = capture;
        this.clock = clock;
        this.pace = new Throttle<>(NOTES_PER_MINUTE, Duration.ofMinutes(1), clock);
    }

    public List<Endpoint> all() {
        return List.of(
                Endpoint.post("/v1/logs", this::insertLogs).needing(Scope.LOGS_WRITE),
                Endpoint.post("/v1/feedback", this::giveFeedback).needing(Scope.FEEDBACKS_WRITE));
    }

    private Mono<Void> insertLogs(Exchange exchange, Caller caller) {
        return read(exchange, caller, root -> {
                    List<Field> logs = root.oneOrMany();
                    if (logs.isEmpty() || logs.size() > MOST_LOGS) {
                        throw new Refusal(
                                ErrorCode.INVALID_REQUEST, "Send one log, or a list of 1 to " + MOST_LOGS + ".");
                    }
                    return logs.stream()
                            .map(given -> new Inserted(logIn(given), given))
                            .toList();
                })
                .flatMap(inserted -> record(
                                exchange,
                                caller,
                                new LogsInserted(
                                        caller.access().stamp(exchange.id(), clock.instant()),
                                        caller.access().owner(),
                                        inserted.stream().map(Inserted::log).toList()))
                        .then(exchange.compute(exchange.takenBytes(), () -> {
                            inserted.forEach(each -> captureBodies(exchange, caller, each));
                            return new LogsReply(
                                    "success",
                                    inserted.stream()
                                            .map(each -> each.log().id())
                                            .toList());
                        })))
                .flatMap(exchange::replyJson);
    }

    private Mono<Void> giveFeedback(Exchange exchange, Caller caller) {
        return read(exchange, caller, TraceEndpoints::feedbackIn)
                .flatMap(feedback -> record(
                                exchange,
                                caller,
                                new FeedbackGiven(
                                        caller.access().stamp(exchange.id(), clock.instant()),
                                        caller.access().owner(),
                                        feedback))
                        .then(Mono.defer(
                                () -> exchange.replyJson(new FeedbackReply("success", List.of(feedback.id()))))));
    }

    private <T> Mono<T> read(Exchange exchange, Caller caller, Function<Field, T> reader) {
        AccessGate.admit(caller.terms());
        return RequestBodies.decode(exchange, bytes -> {
            JsonNode body = Trees.readOrMissing(bytes);
            if (!body.isContainer()) {
                throw new Refusal(ErrorCode.MALFORMED_JSON, "The body must be a JSON object or list.");
            }
            T read = reader.apply(Field.of("", body));
            for (int note = 0; note < (body.isArray() ? body.size() : 1); note++) {
                pace.require(
                        caller.access().tenantId(),
                        "A tenant can send " + NOTES_PER_MINUTE + " logs and pieces of feedback a minute.");
            }
            return read;
        });
    }

    private Mono<Void> record(Exchange exchange, Caller caller, TraceEvent event) {
        return lookups.run(caller.access().requester(), () -> commands.send(new RecordEvent(event)), exchange.loop());
    }

    private void captureBodies(Exchange exchange, Caller caller, Inserted inserted) {
        JsonNode request = inserted.given().node().at("/request/body");
        JsonNode response = inserted.given().node().at("/response/body");
        if (ContentCapture.isOn(caller, exchange) && !(request.isMissingNode() && response.isMissingNode())) {
            capture.keep(caller, inserted.log().id(), excerptOf(request), excerptOf(response));
        }
    }

    private static Excerpt excerptOf(JsonNode body) {
        return Excerpt.of(body.isMissingNode() ? new byte[0] : Trees.bytesOf(body));
    }

    private static Log logIn(Field log) {
        Field metadata = log.get("metadata");
        Field request = log.get("request");
        Field response = log.get("response");
        log.require(request.isPresent() || response.isPresent(), "must have a request or a response");
        String id = Ids.next("log");
        ObjectNode labels =
                requireNonNullElse(metadata.object(), Trees.object()).deepCopy();
        TRACE_FIELDS.forEach(name -> labels.remove(List.of(name, Field.snakeCase(name))));
        Field model = Field.of(
                request.path() + ".body.model", request.get("body").node().path("model"));
        BigDecimal millis = requireNonNullElse(response.get("response_time").decimal(), BigDecimal.ZERO);
        response.get("response_time")
                .require(
                        millis.signum() >= 0 && millis.compareTo(BigDecimal.valueOf(LONGEST_MILLIS)) <= 0,
                        "must be 0 to " + LONGEST_MILLIS + " milliseconds");
        return new Log(
                id,
                new TraceContext(
                        requireNonNullElse(idIn(metadata.either("traceId")), id),
                        idIn(metadata.either("spanId")),
                        idIn(metadata.either("parentSpanId")),
                        idIn(metadata.either("spanName"))),
                idIn(request.get("provider")),
                model.node().isString() ? idIn(model) : null,
                response.get("status").whole(100, 599),
                (long) millis.doubleValue(),
                labelsIn(metadata, labels));
    }

    private static Feedback feedbackIn(Field root) {
        String traceId = idIn(root.get("trace_id"));
        Integer value = root.get("value").whole(-10, 10);
        double weight =
                requireNonNullElse(root.get("weight").decimal(), BigDecimal.ONE).doubleValue();
        if (traceId == null || value == null) {
            throw root.get(traceId == null ? "trace_id" : "value").invalid("is required");
        }
        root.get("weight").require(weight >= 0 && weight <= 1, "must be from 0 to 1");
        return new Feedback(
                Ids.next("fbk"),
                traceId,
                value,
                BigDecimal.valueOf(weight),
                labelsIn(
                        root.get("metadata"),
                        requireNonNullElse(root.get("metadata").object(), Trees.object())));
    }

    private static @Nullable String idIn(Field field) {
        String text = field.node().isIntegralNumber() ? field.node().toString() : field.optionalText();
        field.require(text == null || TraceHeaders.ID.matcher(text).matches(), TraceHeaders.ID_RULE);
        return text;
    }

    private static Labels labelsIn(Field field, ObjectNode object) {
        try {
            return Labels.parse(object);
        } catch (IllegalArgumentException fault) {
            throw field.invalid(String.valueOf(fault.getMessage()));
        }
    }
}
