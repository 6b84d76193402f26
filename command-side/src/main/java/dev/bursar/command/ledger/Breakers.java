package dev.bursar.command.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerEvent.HoldEnded;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Stops calls to a model whose provider keeps failing with a tenant's own key. It follows from the endings of calls, so
 * it needs no event of its own, and every node agrees on it.
 */
final class Breakers {
    static final int FAILURES_TO_OPEN = 10;

    private static final Duration FIRST_PAUSE = Duration.ofSeconds(10);
    private static final int MOST_DOUBLINGS = 5;
    private static final Duration MEMORY = Duration.ofMinutes(15);
    private static final int MOST_RUNS = 1_000;
    private static final Set<String> ALWAYS_THE_PROVIDERS = Stream.of(
                    ErrorCode.CREDENTIAL_REJECTED,
                    ErrorCode.PROVIDER_OUT_OF_CREDIT,
                    ErrorCode.PROVIDER_UNREACHABLE,
                    ErrorCode.PROVIDER_TIMEOUT)
            .map(ErrorCode::wireName)
            .collect(Collectors.toSet());

    private final Map<Target, Run> runs = new LinkedHashMap<>();

    /** With the key's version, so that saving a new key closes the breaker. */
    record Target(CredentialId credentialId, int version, String model) {}

    record Run(Target target, int failures, Instant lastAt) {}

    Breakers(List<Run> stored) {
        stored.forEach(run -> runs.put(run.target(), run));
    }

    /** After the pause calls go through again, and one more failure doubles it. */
    Optional<LedgerReply> suspensionOf(Destination destination, Instant now) {
        return (runs.isEmpty() ? Optional.<Target>empty() : targetOf(destination))
                .map(runs::get)
                .filter(run -> run.failures() >= FAILURES_TO_OPEN)
                .flatMap(run -> {
                    Instant until = run.lastAt()
                            .plus(FIRST_PAUSE.multipliedBy(
                                    1L << Math.min(MOST_DOUBLINGS, run.failures() - FAILURES_TO_OPEN)));
                    return now.isBefore(until)
                            ? Optional.of(new LedgerReply.Suspended(Duration.between(now, until), run.failures()))
                            : Optional.empty();
                });
    }

    /** Calls that were under way together fail together, and count once. */
    void observe(HoldEnded ended, Outcome outcome) {
        targetOf(ended.destination()).ifPresent(target -> {
            Run run = runs.get(target);
            if (outcome.status() == CallStatus.SUCCEEDED
                    && (outcome.trail() == null || !outcome.trail().wasHit())) {
                runs.remove(target);
            } else if (!outcome.callerCaused()
                    && isProvidersFault(outcome)
                    && (run == null
                            ? runs.size() < MOST_RUNS
                            : !ended.reservedAt().isBefore(run.lastAt()))) {
                runs.put(
                        target,
                        new Run(
                                target,
                                run == null ? 1 : run.failures() + 1,
                                ended.stamp().at()));
            }
        });
    }

    void forgetOld(Instant now) {
        runs.values().removeIf(run -> run.lastAt().plus(MEMORY).isBefore(now));
    }

    List<Run> all() {
        return List.copyOf(runs.values());
    }

    /** A request that the provider finds wrong is its client's fault, and must not stop other clients. */
    private static boolean isProvidersFault(Outcome outcome) {
        int status = outcome.httpStatus();
        return ALWAYS_THE_PROVIDERS.contains(outcome.errorCode())
                || (ErrorCode.PROVIDER_ERROR.wireName().equals(outcome.errorCode())
                        && (status / 100 != 4 || status == 429));
    }

    private static Optional<Target> targetOf(Destination destination) {
        return Optional.ofNullable(destination.platformKey() ? null : destination.credentialId())
                .map(id -> new Target(
                        id, requireNonNullElse(destination.credentialVersion(), 0), destination.upstreamModel()));
    }
}
