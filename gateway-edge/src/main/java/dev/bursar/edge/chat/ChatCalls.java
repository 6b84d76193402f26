package dev.bursar.edge.chat;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.access.Admission;
import dev.bursar.edge.access.Caller;
import dev.bursar.edge.call.CallPipeline;
import dev.bursar.edge.call.Handling;
import dev.bursar.edge.mcp.ToolCalls;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.schema.SchemaChecks;
import dev.bursar.edge.server.Endpoint;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.server.RequestBodies;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonSchema;
import dev.bursar.kernel.ledger.Call;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** Chat completions, with what a client can ask for on top: an enforced schema, and the tool loop. */
public record ChatCalls(CallPipeline calls, ToolCalls tools, SchemaChecks schemas, Admission admission) {
    private static final String SCHEMA = "output-schema";

    /** For a route that cannot honour those headers, and must not seem to. */
    public static Endpoint refusingExtras(Endpoint endpoint) {
        return new Endpoint(endpoint.method(), endpoint.path(), endpoint.scope(), (exchange, caller) -> {
            if (endpoint.method().equals(HttpMethod.POST) && asksForExtras(exchange)) {
                throw new Refusal(
                        ErrorCode.INVALID_REQUEST,
                        "x-bursar-tools and x-bursar-output-schema work only with /v1/chat/completions and saved prompts, which reach every provider.");
            }
            return endpoint.handler().serve(exchange, caller);
        });
    }

    public Endpoint endpoint() {
        return Endpoint.post(
                "/v1/chat/completions",
                (exchange, caller) -> RequestBodies.decode(exchange, ChatCalls::incoming)
                        .flatMap(body -> serve(exchange, caller, body, Handling.PLAIN.labels(), null)));
    }

    public static Incoming incoming(byte[] body) {
        return new Incoming(body, null, ChatRequest::new);
    }

    /** @param saved a prompt's schema, which stands over the request's */
    public Mono<Void> serve(
            Exchange exchange, Caller caller, Incoming body, UnaryOperator<Call> labels, @Nullable JsonSchema saved) {
        if (saved == null && !asksForExtras(exchange)) {
            return calls.call(exchange, caller, body, new Handling(labels, null));
        }
        return exchange.computeAside(() -> Asked.of(exchange, body.body(), saved, schemas))
                .flatMap(asked -> {
                    ToolLoop.Step step =
                            (own, current, request, more) -> own.computeAside(() -> incoming(Trees.bytesOf(request)))
                                    .doOnNext(incoming -> own.noteContent(incoming.body().length))
                                    .flatMap(incoming -> calls.answer(
                                            own,
                                            current,
                                            incoming,
                                            new Handling(
                                                    call -> more.apply(labels.apply(call)),
                                                    asked.schema() == null
                                                            ? null
                                                            : new EnforcedOutput(asked.schema(), schemas))))
                                    .flatMap(answer -> exchange.compute(answer.length, () -> ChatAnswers.read(answer))
                                            .doOnNext(read -> exchange.noteContent(answer.length)));
                    Mono<ObjectNode> answer = exchange.bursarText(ToolLoop.HEADER) == null
                            ? step.take(exchange, caller, asked.request(), call -> call)
                            : new ToolLoop(exchange, admission, tools, labels, step, asked.request()).run(caller);
                    return answer.flatMap(whole -> reply(exchange, asked, whole));
                });
    }

    private static Mono<Void> reply(Exchange exchange, Asked asked, ObjectNode answer) {
        if (!asked.streamed()) {
            return exchange.replyJson(answer);
        }
        exchange.setHeader("content-type", "text/event-stream");
        return exchange.compute(exchange.takenBytes(), () -> ChatAnswers.asStream(answer, asked.wantsUsage()))
                .flatMap(exchange::replyStream);
    }

    private static boolean asksForExtras(Exchange exchange) {
        return exchange.bursarText(SCHEMA) != null || exchange.bursarText(ToolLoop.HEADER) != null;
    }

    /** @param request never for a stream, since each answer is needed whole */
    private record Asked(ObjectNode request, @Nullable JsonSchema schema, boolean streamed, boolean wantsUsage) {
        static Asked of(Exchange exchange, byte[] body, @Nullable JsonSchema saved, SchemaChecks checks) {
            RawObject raw = RawObject.parse(body);
            raw.requireArray("messages");
            raw.setting("n")
                    .require(
                            requireNonNullElse(raw.setting("n").positive(), 1) == 1,
                            "must be 1 with a schema or the tool loop");
            ObjectNode request = raw.plainTree().without(List.of("stream", "stream_options"));
            String header = exchange.bursarText(SCHEMA);
            JsonSchema schema = saved != null || header == null ? saved : schemaIn(header, request, checks);
            if (schema != null) {
                EnforcedOutput.instruct(request.withArrayProperty("messages"), schema);
            }
            return new Asked(
                    request,
                    schema,
                    raw.setting("stream").flagOr(false),
                    raw.setting("stream_options").get("include_usage").flagOr(false));
        }

        private static JsonSchema schemaIn(String header, ObjectNode request, SchemaChecks checks) {
            boolean inBody = header.equalsIgnoreCase("response_format");
            Field given = inBody
                    ? Field.of("response_format.json_schema.schema", request.at("/response_format/json_schema/schema"))
                    : Field.of("x-bursar-" + SCHEMA, Trees.readOrMissing(header));
            given.require(
                    given.node().isObject(),
                    inBody ? "is required" : "must be a JSON Schema, or the word response_format");
            try {
                JsonSchema schema = JsonSchema.parse(given.node());
                checks.faultOf(schema).ifPresent(fault -> {
                    throw given.invalid(fault);
                });
                return schema;
            } catch (IllegalArgumentException fault) {
                throw given.invalid(String.valueOf(fault.getMessage()));
            }
        }
    }
}
