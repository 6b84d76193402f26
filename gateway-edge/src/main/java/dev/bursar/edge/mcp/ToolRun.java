package dev.bursar.edge.mcp;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.call.CallServices;
import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.FixedReservation;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.guardrail.Verdict;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.mcp.McpServerView;
import dev.bursar.kernel.mcp.ToolUse;
import dev.bursar.kernel.money.TokenUsage;
import io.modelcontextprotocol.spec.McpSchema;
import java.util.List;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** One tool call's entry in the books. What the server has answered is charged, also if the client does not get it. */
final class ToolRun {
    private static final int OK = 200;

    private final Exchange exchange;
    private final Caller caller;
    private final Call call;
    private final McpServerView server;
    private final Screening screening;
    private final CallServices services;
    private final int inputBytes;
    private final CallAccount account;
    private volatile @Nullable Integer outputBytes;

    ToolRun(
            Exchange exchange,
            Caller caller,
            Call call,
            McpServerView server,
            Screening screening,
            CallServices services,
            int inputBytes) {
        this.exchange = exchange;
        this.caller = caller;
        this.call = call;
        this.server = server;
        this.screening = screening;
        this.services = services;
        this.inputBytes = inputBytes;
        this.account = new CallAccount(
                services.ledger(),
                caller.access().stamp(exchange.id(), services.clock().instant()),
                call,
                exchange.loop());
    }

    /** A tool that is running cannot be stopped, so this goes on if the client leaves. */
    Mono<ObjectNode> of(Mono<JsonNode> asking) {
        int most = server.settings().maxResultBytes();

        Runnable done = exchange.retain();
        Mono<ObjectNode> booked = new FixedReservation(
                        account,
                        ApplicableLimits.ofTool(caller, call, services.clock().instant()),
                        destination(),
                        chargeFor(most).amounts(),
                        exchange.loop(),
                        services.clock())
                .obtain()
                .then(asking)
                .onErrorResume(
                        McpLink.ServerError.class,
                        error -> Mono.just(ToolResults.error("The MCP server refused the call: " + error.getMessage())))
                .publishOn(exchange.loop())
                .flatMap(result -> exchange.compute(exchange.takenBytes(), () -> measured((ObjectNode) result, most)))
                .onErrorMap(
                        failure ->
                                failure instanceof Refusal refusal && refusal.code() == ErrorCode.TOOL_RESULT_TOO_LARGE,
                        tooLarge -> ToolResults.tooLarge(most))
                .flatMap(screening::result)
                .onErrorResume(
                        failure -> fail(ErrorReply.of(failure).code(), most).then(Mono.error(failure)))
                .flatMap(result -> end(ToolResults.isError(result) ? ErrorCode.TOOL_FAILED : null)
                        .thenReturn(result));
        return Mono.fromFuture(booked.doFinally(signal -> done.run()).toFuture(), true);
    }

    /** A call that a guardrail stops uses nothing, but has a record for the verdict. */
    <T> Mono<T> blocked(Refusal refusal) {
        if (!services.blockedRecords().admit(caller.access().tenantId())) {
            return Mono.error(refusal);
        }
        Mono<Void> booked = account.reserve(destination(), Charge.NONE.amounts(), List.of())
                .then(Mono.defer(() -> end(refusal.code())))
                .onErrorComplete();
        return Mono.fromFuture(booked.toFuture(), true).then(Mono.error(refusal));
    }

    private Destination destination() {
        return new Destination(ToolUse.MCP, call.model(), null, null, null, false);
    }

    private ObjectNode measured(ObjectNode result, int most) {
        result.remove(List.of("_meta", "resultType"));
        int bytes = Trees.bytesOf(result).length;
        if (bytes > most) {
            throw ToolResults.tooLarge(most);
        }
        outputBytes = bytes;
        return result;
    }

    private Mono<Void> fail(ErrorCode code, int most) {
        if (code == ErrorCode.TOOL_RESULT_TOO_LARGE) {
            outputBytes = most;
        }
        return end(code).onErrorComplete();
    }

    private Mono<Void> end(@Nullable ErrorCode error) {
        Integer answered = outputBytes;
        List<Verdict> verdicts = screening.verdicts();
        ToolUse use = new ToolUse(
                server.id(),
                server.name(),
                server.settings().transport(),
                McpSchema.METHOD_TOOLS_CALL,
                call.model().substring(server.toolPrefix().length()),
                inputBytes,
                requireNonNullElse(answered, 0),
                server.settings().pricing());
        Outcome outcome = new Outcome(
                error == null ? CallStatus.SUCCEEDED : CallStatus.FAILED,
                OK,
                error == null ? null : error.wireName(),
                exchange.elapsedMillis(),
                null,
                null,
                new Trail(null, verdicts.isEmpty() ? null : verdicts, null, null, use));
        // A tool that was too slow may have run all the same, so it counts as a request.
        Charge charge =
                answered != null ? chargeFor(answered) : error == ErrorCode.PROVIDER_TIMEOUT ? Charge.NONE : null;
        services.telemetry().watch(exchange, caller, call).booked(outcome, null, charge);
        if (charge == null) {
            return account.release(outcome);
        }
        exchange.addCost(charge.amounts().costNanosUsd());
        exchange.setHeader(
                Exchange.COST_HEADER,
                Long.toString(charge.amounts().costNanosUsd().nanos()));
        return account.settle(outcome, charge);
    }

    private Charge chargeFor(int resultBytes) {
        return new Charge(
                TokenUsage.NONE,
                null,
                server.settings().pricing().costOf(inputBytes, resultBytes),
                false,
                null,
                null,
                null);
    }
}
