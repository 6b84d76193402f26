package dev.bursar.edge.mcp;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.call.AccessGate;
import dev.bursar.edge.call.AttemptProgress;
import dev.bursar.edge.call.CallServices;
import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.metering.BillingRules;
import dev.bursar.edge.metering.BillingRules.Basis;
import dev.bursar.edge.metering.BillingRules.Ending;
import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.metering.CallAccount;
import dev.bursar.edge.metering.Grant;
import dev.bursar.edge.metering.HoldRequest;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.Reservation;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.metering.Waiter;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.telemetry.Telemetry;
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

/** One tool call's entry in the books. What the server has answered is charged, also if the client does not get it. A call that Bursar cuts off is charged for its input. */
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
    private final AttemptProgress progress = new AttemptProgress(new UsageMeter(new PromptSize.Known(0, 0)));
    private volatile boolean admitted;
    private volatile int outputBytes;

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
        this.account = services.holds()
                .accountFor(
                        caller.access().stamp(exchange.id(), services.clock().instant()), call, exchange.loop());
    }

    /** A tool that is running cannot be stopped, so this goes on if the client leaves. */
    Mono<ObjectNode> of(Mono<JsonNode> asking) {
        int most = server.settings().maxResultBytes();

        Runnable done = exchange.retain();
        account.renewWith(() -> chargeFor(outputBytes).asEstimate());
        Mono<JsonNode> asked = reserve(caller, System.nanoTime())
                .doOnNext(grant -> admitted = true)
                .then(asking.contextWrite(context -> context.put(AttemptProgress.class, progress)));
        Mono<ObjectNode> booked = services.shutdown()
                .cuts(asked.flux(), exchange.loop())
                .single()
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

    private Mono<Grant> reserve(Caller asking, long sinceNanos) {
        ApplicableLimits limits = limitsOf(asking);
        Waiter waiter = new Waiter(
                exchange,
                asking,
                services.admission(),
                sinceNanos,
                current -> ToolCalls.serverOf(current, call.model()).id().equals(server.id())
                        && limitsOf(current).rules().equals(limits.rules()));
        HoldRequest hold = HoldRequest.flat(
                destination(),
                limits,
                chargeFor(server.settings().maxResultBytes()).amounts().costNanosUsd(),
                chargeFor(0).asEstimate());
        return new Reservation(services.holds(), account, waiter, hold)
                .obtain()
                .onErrorResume(Waiter.Outdated.class, outdated -> {
                    AccessGate.admit(outdated.current().terms());
                    return reserve(outdated.current(), sinceNanos);
                });
    }

    private ApplicableLimits limitsOf(Caller asking) {
        return ApplicableLimits.ofTool(asking, call, services.clock().instant());
    }

    /** A call that a guardrail stops uses nothing, but has a record for the verdict. */
    <T> Mono<T> blocked(Refusal refusal) {
        if (!services.blockedRecords().admit(caller.access().tenantId())) {
            return Mono.error(refusal);
        }
        Mono<Void> booked = account.open(destination())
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
        answered(bytes);
        return result;
    }

    private void answered(int bytes) {
        outputBytes = bytes;
        progress.completed();
    }

    private Mono<Void> fail(ErrorCode code, int most) {
        if (code == ErrorCode.TOOL_RESULT_TOO_LARGE) {
            answered(most);
        }
        return end(code).onErrorComplete();
    }

    private Mono<Void> end(@Nullable ErrorCode error) {

        List<Verdict> verdicts = screening.verdicts();
        ToolUse use = new ToolUse(
                server.id(),
                server.name(),
                server.settings().transport(),
                McpSchema.METHOD_TOOLS_CALL,
                call.model().substring(server.toolPrefix().length()),
                inputBytes,
                outputBytes,
                server.settings().pricing());
        Outcome outcome = new Outcome(
                error == null ? CallStatus.SUCCEEDED : CallStatus.FAILED,
                OK,
                error == null ? null : error.wireName(),
                exchange.elapsedMillis(),
                null,
                null,
                new Trail(null, verdicts.isEmpty() ? null : verdicts, null, null, use),
                false);
        boolean cutOff = error == ErrorCode.PROVIDER_TIMEOUT || error == ErrorCode.SHUTTING_DOWN;
        // Not every transport says that it has sent the call.
        Stage stage = admitted && progress.stage() == Stage.UNSENT ? Stage.JUST_SENT : progress.stage();
        Basis basis = BillingRules.basisOf(stage, cutOff ? Ending.CUT_OFF : Ending.BROKEN);
        Charge charge = switch (basis) {
            case NONE, FREE -> null;
            case ESTIMATE -> chargeFor(0).asEstimate();
            case COUNT -> chargeFor(outputBytes);
        };
        if (basis != Basis.NONE) {
            account.countAgainstRates();
        }
        Telemetry.Watch watch = services.telemetry().watch(exchange, caller, call);
        watch.booked(outcome, null, charge);
        if (charge == null) {
            return account.end(outcome, null);
        }
        watch.charged(ToolUse.MCP, charge);
        exchange.addCost(charge.amounts().costNanosUsd());
        exchange.setHeader(
                Exchange.COST_HEADER,
                Long.toString(charge.amounts().costNanosUsd().nanos()));
        return account.end(outcome, charge);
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
