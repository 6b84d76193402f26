package dev.bursar.edge.routing;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.access.Directory;
import dev.bursar.edge.call.AccessGate;
import dev.bursar.edge.call.Attribution;
import dev.bursar.edge.guardrail.Selection;
import dev.bursar.edge.metering.ApplicableLimits;
import dev.bursar.edge.routing.RouteTree.Choice;
import dev.bursar.edge.routing.RouteTree.Closed;
import dev.bursar.edge.routing.RouteTree.Target;
import dev.bursar.edge.translation.Stop;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.limit.LimitQuery.GetHeadrooms;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.routing.ConfigNode;
import dev.bursar.kernel.routing.RouteExplainer;
import dev.bursar.kernel.trace.Trace.Step;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import reactor.core.scheduler.Schedulers;

/** Plans a call as the gateway would, and describes the plan. */
public record Explainer(Directory directory, Cooldowns cooldowns, Queries queries, Clock clock)
        implements RouteExplainer {
    @Override
    public Explanation explain(Access access, Question question) {
        Caller caller =
                requireNonNull(directory.reread(access, Schedulers.immediate()).block());
        try {
            access.require(Scope.COMPLETIONS_WRITE);
            AccessGate.admit(caller.terms());
            Directions directions = Directions.of(caller, question.config(), question.provider(), question.role());
            Call call = Attribution.of(access, question, directions);
            Selection guardrails = Selection.of(caller, directions.config(), call);
            RouteTree tree = Planner.plan(
                    caller,
                    new Planner.Wish(
                            call.model(), question.type(), call.metadataOrNone(), directions, guardrails::refusalOf),
                    cooldowns,
                    ThreadLocalRandom.current());
            Step route = step(tree, null, caller, call);
            return new Explanation(refusalOf(route), directions.configId(), route, guardrails.describe());
        } catch (Refusal refusal) {
            return new Explanation(Refused.of(refusal), null, null, List.of());
        }
    }

    private Step step(RouteTree tree, @Nullable String leaveOn, Caller caller, Call call) {
        if (tree instanceof Choice choice) {
            return new Step(
                    choice.kind(),
                    choice.chosen(),
                    leaveOn,
                    choice.branches().stream()
                            .map(branch -> step(branch.tree(), branch.leaveOn().describe(), caller, call))
                            .toList(),
                    null,
                    null);
        }
        if (tree instanceof Closed closed) {
            return new Step("closed", null, null, null, null, Refused.of(closed.reason()));
        }
        Target target = (Target) tree;
        ApplicableLimits limits = ApplicableLimits.of(caller, call, target, clock.instant());
        List<Headroom> rooms = queries.ask(new GetHeadrooms(limits.rules()));
        ConfigNode.Caching cache = target.options().cache();
        Stop stop = new Stop(
                target.route().destination(),
                target.options().retries(),
                target.timeout().toMillis(),
                cache == null ? null : cache.mode(),
                rooms.stream().map(limits::explain).toList());
        try {
            AccessGate.admit(caller.terms(), target.route(), clock.instant());
            limits.requirePriceIfCapped(target.route(), call.model());
            limits.requireSomeRoom(target.route(), rooms, clock.instant());
            return new Step("target", null, leaveOn, null, stop, null);
        } catch (Refusal refusal) {
            return new Step("closed", null, null, null, stop, Refused.of(refusal));
        }
    }

    /** The first reason, if every way is closed. */
    private static @Nullable Refused refusalOf(Step step) {
        List<Step> steps = step.steps();
        if (steps == null) {
            return step.closed();
        }
        return steps.stream().allMatch(below -> refusalOf(below) != null) ? refusalOf(steps.get(0)) : null;
    }
}
