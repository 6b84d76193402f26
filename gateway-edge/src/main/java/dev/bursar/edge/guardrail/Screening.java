package dev.bursar.edge.guardrail;

import dev.bursar.edge.memory.Held;
import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.protocol.CallKind;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Multipart;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.guardrail.GuardrailView;
import dev.bursar.kernel.guardrail.Guardrails;
import dev.bursar.kernel.guardrail.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Stream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

/** Runs one call's guardrails, oldest first, and keeps their verdicts. Each sees the text as the one before has left it. */
public final class Screening {
    /** Checking a byte takes about as long as parsing this many. */
    private static final int WORK_PER_BYTE = 32;

    private final Selection selection;
    private final Scanners scanners;
    private final Exchange exchange;
    private final List<GuardrailView> output;
    private final boolean mayFailOpen;
    private final List<Verdict> onText = new CopyOnWriteArrayList<>();
    private volatile List<Verdict> onModel = List.of();

    public Screening(Selection selection, Scanners scanners, Exchange exchange, CallKind kind) {
        this.selection = selection;
        this.scanners = scanners;
        this.exchange = exchange;
        // A tool acts on the world, so it is never let through unchecked.
        this.mayFailOpen = kind != CallKind.TOOL;
        this.output = kind.answersInText() ? selection.output() : List.of();
    }

    public Selection selection() {
        return selection;
    }

    public boolean checksOutput() {
        return !output.isEmpty();
    }

    /** A check that can block or redact must see all of a stream before the client sees any. */
    public boolean holdsOutput() {
        return output.stream().anyMatch(guardrail -> guardrail.settings().action() != Guardrails.Action.FLAG);
    }

    public void noteRoute(Route route) {
        onModel = selection.input().isEmpty() ? List.of() : selection.verdictsOn(route);
    }

    public List<Verdict> verdicts() {
        return onText.isEmpty()
                ? onModel
                : Stream.concat(onModel.stream(), onText.stream()).toList();
    }

    /** The request with its redactions; empty if there are none. */
    public Mono<Incoming> input(Incoming request) {
        String formType = request.formType();
        return run(
                        selection.input().stream().filter(Selection::readsText).toList(),
                        Guardrails.Stage.INPUT,
                        request.body().length,
                        () -> formType == null
                                ? Passages.ofRequest(request.body())
                                : Passages.ofForm(new Multipart(formType, request.body())))
                .map(request::withBody);
    }

    /** The answer with its redactions, if there are any. */
    public Mono<Optional<byte[]>> output(byte[] answer, boolean streamed) {
        return run(
                        output,
                        Guardrails.Stage.OUTPUT,
                        answer.length,
                        () -> streamed ? Passages.ofStream(answer) : Passages.ofAnswer(answer))
                .singleOptional();
    }

    /** A tool's arguments, with their redactions. */
    public Mono<ObjectNode> arguments(ObjectNode given) {
        return within(
                        Trees.object().set("arguments", given),
                        selection.input().stream().filter(Selection::readsText).toList(),
                        Guardrails.Stage.INPUT)
                .map(whole -> (ObjectNode) whole.path("arguments"));
    }

    /** A tool's result, with its redactions. */
    public Mono<ObjectNode> result(ObjectNode given) {
        return within(given, output, Guardrails.Stage.OUTPUT);
    }

    /** Changes the tree itself. */
    private Mono<ObjectNode> within(ObjectNode tree, List<GuardrailView> guardrails, Guardrails.Stage stage) {
        return run(guardrails, stage, exchange.takenBytes(), () -> Passages.ofTool(tree))
                .thenReturn(tree);
    }

    private Mono<byte[]> run(
            List<GuardrailView> guardrails, Guardrails.Stage stage, long bytes, Supplier<Passages> reading) {
        if (guardrails.isEmpty()) {
            return Mono.empty();
        }
        return Mono.using(
                exchange.memory()::newLease,
                lease -> exchange.compute(lease, bytes, () -> Held.of(reading.get()))
                        .flatMap(passages -> Flux.fromIterable(guardrails)
                                .concatMap(guardrail -> check(guardrail, stage, passages.get(), bytes))
                                .then(exchange.compute(
                                        bytes, () -> passages.get().changedBytes()))
                                .flatMap(Mono::justOrEmpty)),
                Lease::discard);
    }

    private Mono<Verdict> check(GuardrailView guardrail, Guardrails.Stage stage, Passages passages, long bytes) {
        Mono<Finding> finding = guardrail.settings().check().type() == Guardrails.Type.WEBHOOK
                ? Mono.defer(() -> scanners.ask(guardrail, stage, selection, passages.texts(), exchange))
                : exchange.compute(
                        bytes * WORK_PER_BYTE,
                        () -> scanners.search(guardrail.settings().check(), passages.texts()));
        return finding.map(found -> new Verdict(
                        guardrail.id(),
                        stage,
                        actOn(found, guardrail.settings().action(), passages),
                        found.kinds().isEmpty() ? null : String.join(", ", found.kinds())))
                .onErrorResume(
                        Refusal.class,
                        failure -> failure.code() == ErrorCode.OVERLOADED
                                ? Mono.error(failure)
                                : Mono.just(new Verdict(
                                        guardrail.id(),
                                        stage,
                                        mayFailOpen
                                                        && guardrail.settings().failBehavior()
                                                                == Guardrails.FailBehavior.FAIL_OPEN
                                                ? Verdict.Result.FAILED_OPEN
                                                : Verdict.Result.FAILED_CLOSED,
                                        failure.detail())))
                .doOnNext(verdict -> {
                    onText.add(verdict);
                    if (verdict.result() == Verdict.Result.BLOCKED) {
                        throw new Refusal(
                                ErrorCode.GUARDRAIL_BLOCKED,
                                "The " + Selection.labelOf(guardrail) + " has blocked the " + stage.wireName() + ": "
                                        + verdict.detail() + ".");
                    }
                    if (verdict.result() == Verdict.Result.FAILED_CLOSED) {
                        throw new Refusal(
                                ErrorCode.GUARDRAIL_UNAVAILABLE,
                                "The " + Selection.labelOf(guardrail) + " could not check the " + stage.wireName()
                                        + ". " + verdict.detail());
                    }
                });
    }

    /** What should be redacted, but cannot be, is blocked. */
    private static Verdict.Result actOn(Finding found, Guardrails.Action action, Passages passages) {
        if (found.kinds().isEmpty()) {
            return Verdict.Result.PASSED;
        }
        if (action == Guardrails.Action.FLAG) {
            return Verdict.Result.FLAGGED;
        }
        return action == Guardrails.Action.REDACT && !found.cuts().isEmpty() && passages.replace(found.cuts())
                ? Verdict.Result.REDACTED
                : Verdict.Result.BLOCKED;
    }
}
