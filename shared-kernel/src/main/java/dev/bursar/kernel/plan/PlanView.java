package dev.bursar.kernel.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.tenant.TenantView;
import java.time.Instant;

/** @param id the code that the operator chose */
public record PlanView(
        String id, @JsonUnwrapped PlanSettings settings, Instant createdAt, Instant updatedAt, long version)
        implements View {
    /** Built in, and never stored. */
    public static final PlanView UNLIMITED = new PlanView(
            TenantView.DEFAULT_PLAN,
            new PlanSettings(
                    "Unlimited",
                    new Caps(Caps.UNLIMITED, Caps.UNLIMITED, Caps.UNLIMITED, Caps.UNLIMITED, null, null),
                    null,
                    null,
                    true),
            Instant.EPOCH,
            Instant.EPOCH,
            0);

    public static String aggregateIdOf(String code) {
        return "plan_" + code;
    }
}
