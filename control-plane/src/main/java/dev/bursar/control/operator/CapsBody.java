package dev.bursar.control.operator;

import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.plan.Caps;

/** -1 is unlimited, 0 is off, and null leaves a cap to the level above. */
record CapsBody(
        @Range(min = -1, max = LimitSettings.MAX_COUNT) Edit<Long> tokensLimit,
        @Range(min = -1, max = LimitSettings.MAX_COUNT) Edit<Long> callsLimit,
        @Range(min = -1, max = LimitSettings.MAX_COUNT) Edit<Long> weeklyCallsLimit,
        @Range(min = -1, max = LimitSettings.MAX_COUNT) Edit<Long> hourlyCallsLimit,
        @Range(min = -1, max = LimitSettings.MAX_COUNT) Edit<Long> trialTokensLimit,
        @Range(min = -1, max = LimitSettings.MAX_COUNT) Edit<Long> trialCallsLimit)
        implements JsonBody, Flattened {
    Caps applyTo(Caps current) {
        return new Caps(
                tokensLimit.applyTo(current.tokensLimit()),
                callsLimit.applyTo(current.callsLimit()),
                weeklyCallsLimit.applyTo(current.weeklyCallsLimit()),
                hourlyCallsLimit.applyTo(current.hourlyCallsLimit()),
                trialTokensLimit.applyTo(current.trialTokensLimit()),
                trialCallsLimit.applyTo(current.trialCallsLimit()));
    }
}
