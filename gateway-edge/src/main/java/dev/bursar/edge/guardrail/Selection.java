package dev.bursar.edge.guardrail;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.guardrail.Check;
import dev.bursar.kernel.guardrail.GuardrailId;
import dev.bursar.kernel.guardrail.GuardrailSettings;
import dev.bursar.kernel.guardrail.GuardrailView;
import dev.bursar.kernel.guardrail.Guardrails;
import dev.bursar.kernel.guardrail.Verdict;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.routing.ConfigNode;
import dev.bursar.kernel.routing.RouteExplainer;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The guardrails that apply to one call: those attached to its tenant, workspace and key, and those that its config names. */
public record Selection(TenantId tenantId, Call call, List<GuardrailView> input, List<GuardrailView> output) {
    public static Selection of(Caller caller, ConfigNode config, Call call) {
        return new Selection(
                caller.access().tenantId(),
                call,
                at(Guardrails.Stage.INPUT, caller, config, call),
                at(Guardrails.Stage.OUTPUT, caller, config, call));
    }

    /** Why the model rules close a route, if they do. */
    public Optional<Refusal> refusalOf(Route route) {
        return modelRules()
                .filter(rules -> rules.settings().action() == Guardrails.Action.BLOCK && !allows(rules, route))
                .findFirst()
                .map(rules -> new Refusal(
                        ErrorCode.MODEL_NOT_ALLOWED,
                        "The " + labelOf(rules) + " does not allow the model " + route.upstreamModel()
                                + " for this call."));
    }

    public boolean blocksModels() {
        return modelRules().anyMatch(rules -> rules.settings().action() == Guardrails.Action.BLOCK);
    }

    public List<RouteExplainer.Guard> describe() {
        return Stream.of(Guardrails.Stage.values())
                .flatMap(stage -> (stage == Guardrails.Stage.INPUT ? input : output)
                        .stream()
                                .map(guardrail -> new RouteExplainer.Guard(
                                        guardrail.id(),
                                        guardrail.settings().name(),
                                        guardrail.settings().check().type(),
                                        stage,
                                        guardrail.settings().action())))
                .toList();
    }

    List<Verdict> verdictsOn(Route route) {
        return modelRules()
                .map(rules -> new Verdict(
                        rules.id(),
                        Guardrails.Stage.INPUT,
                        allows(rules, route)
                                ? Verdict.Result.PASSED
                                : rules.settings().action() == Guardrails.Action.BLOCK
                                        ? Verdict.Result.BLOCKED
                                        : Verdict.Result.FLAGGED,
                        null))
                .toList();
    }

    static String labelOf(GuardrailView guardrail) {
        return "guardrail \"" + guardrail.settings().name() + "\" (" + guardrail.id() + ")";
    }

    static boolean readsText(GuardrailView guardrail) {
        return guardrail.settings().check().type() != Guardrails.Type.MODEL_RULES;
    }

    private Stream<GuardrailView> modelRules() {
        return input.stream().filter(guardrail -> !readsText(guardrail));
    }

    private boolean allows(GuardrailView guardrail, Route route) {
        Check check = guardrail.settings().check();
        return Matching.matches(
                        requireNonNull(check.rules()).listFor(requireNonNullElse(call.metadata(), Labels.NONE)),
                        route.names())
                != Boolean.TRUE.equals(check.not());
    }

    private static List<GuardrailView> at(Guardrails.Stage stage, Caller caller, ConfigNode config, Call call) {
        List<GuardrailView> all = caller.tenant().guardrails();
        List<GuardrailId> named = config.guardrailsAt(stage);
        for (GuardrailId id : named) {
            if (all.stream().noneMatch(guardrail -> guardrail.id().equals(id))) {
                throw Refusal.invalid(
                        "x-bursar-config." + stage.wireName() + "_guardrails[" + named.indexOf(id) + "]",
                        "names no guardrail that you have");
            }
        }
        return all.isEmpty()
                ? all
                : all.stream()
                        .filter(guardrail -> guardrail.settings().enabled()
                                && (stage == Guardrails.Stage.INPUT || readsText(guardrail))
                                && (named.contains(guardrail.id()) || isAttached(guardrail.settings(), stage, call)))
                        .toList();
    }

    private static boolean isAttached(GuardrailSettings settings, Guardrails.Stage stage, Call call) {
        List<String> holders = settings.attachedTo();
        return settings.stages().contains(stage)
                && (holders.contains(Guardrails.WHOLE_TENANT)
                        || holders.contains(String.valueOf(call.workspaceId()))
                        || holders.contains(String.valueOf(call.apiKeyId())));
    }
}
