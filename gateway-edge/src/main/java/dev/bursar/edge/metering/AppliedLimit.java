package dev.bursar.edge.metering;

import dev.bursar.kernel.access.TokenLimit;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.limit.Period;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;

/**
 * One limit on one call, with what to say if it is spent.
 *
 * @param advice what the caller can do about it; may be empty
 */
record AppliedLimit(LimitRule rule, String label, ErrorCode whenSpent, String advice, Reach reach) {
    /** Whose calls share the counter. */
    enum Reach {
        ONE_CALLER,
        SEVERAL_CALLERS,
        PLAN
    }

    static AppliedLimit of(LimitView limit, @Nullable String group, boolean ownedByKey) {
        Matching matching = limit.settings().matching();
        boolean perCaller = ownedByKey
                || (matching != null
                        && Stream.of(Matching.Fact.API_KEY, Matching.Fact.USER_ID)
                                .anyMatch(fact -> matching.groupBy().contains(fact.wireName())));
        return new AppliedLimit(
                limit.ruleFor(group),
                limit.kind().noun() + " \"" + limit.settings().name() + "\" (" + limit.id() + ")",
                codeOf(limit.kind(), limit.settings().period()),
                "",
                perCaller ? Reach.ONE_CALLER : Reach.SEVERAL_CALLERS);
    }

    static AppliedLimit of(TokenLimit limit) {
        return new AppliedLimit(
                limit.rule(),
                "token's " + limit.name(),
                codeOf(limit.kind(), limit.rule().period()),
                "",
                Reach.ONE_CALLER);
    }

    /** Such a limit paces calls, so a client that reaches it is told to retry. */
    boolean isRate() {
        return whenSpent.status() == HttpStatus.TOO_MANY_REQUESTS.value();
    }

    /** One call's hold can take a large part of such a limit from other keys. */
    boolean isSharedAmount() {
        return reach != Reach.ONE_CALLER
                && !isRate()
                && switch (rule.metric()) {
                    case COST, TOKENS, TOKENS_IN, TOKENS_OUT -> true;
                    case REQUESTS, ERRORS, LATENCY_MS -> false;
                };
    }

    private static ErrorCode codeOf(LimitKind kind, Period period) {
        return switch (kind) {
            case BUDGET -> ErrorCode.BUDGET_EXCEEDED;
            case QUOTA -> period.isRate() ? ErrorCode.RATE_LIMITED : ErrorCode.QUOTA_EXCEEDED;
            case USAGE_LIMIT -> ErrorCode.USAGE_LIMIT_EXCEEDED;
            case RATE_LIMIT -> ErrorCode.RATE_LIMITED;
        };
    }
}
