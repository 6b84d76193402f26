package dev.bursar.edge.routing;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.model.ModelOptions;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Every way that one call can go, in the order in which it would try them. Models, roles, chains and configs all become this. */
public sealed interface RouteTree {
    /** Those that are open to the call. */
    Stream<Target> targets();

    /**
     * @param preset the model's own prompt and parameters, if it was asked for by its name
     * @param ceilingCents what the call's role may spend here in a month
     */
    record Target(
            Route route,
            TargetOptions options,
            ModelOptions preset,
            @Nullable Long ceilingCents) implements RouteTree {
        @Override
        public Stream<Target> targets() {
            return Stream.of(this);
        }

        public Duration timeout() {
            return options.timeoutMs() == null ? route.timeout() : Duration.ofMillis(options.timeoutMs());
        }
    }

    /** @param route null if the name leads nowhere */
    record Closed(Refusal reason, @Nullable Route route) implements RouteTree {
        @Override
        public Stream<Target> targets() {
            return Stream.empty();
        }
    }

    /**
     * @param kind what it was made from, for an explanation
     * @param chosen the name of the target that a conditional strategy took
     */
    record Choice(String kind, @Nullable String chosen, List<Branch> branches) implements RouteTree {
        static RouteTree of(String kind, Trigger leaveOn, List<RouteTree> trees) {
            return trees.size() == 1
                    ? trees.get(0)
                    : new Choice(
                            kind,
                            null,
                            trees.stream()
                                    .map(tree -> new Branch(tree, leaveOn))
                                    .toList());
        }

        @Override
        public Stream<Target> targets() {
            return branches.stream().flatMap(branch -> branch.tree().targets());
        }
    }

    record Branch(RouteTree tree, Trigger leaveOn) {}

    /** Of a tree that has no target. */
    default Closed firstClosed() {
        return this instanceof Choice choice ? choice.branches().get(0).tree().firstClosed() : (Closed) this;
    }
}
