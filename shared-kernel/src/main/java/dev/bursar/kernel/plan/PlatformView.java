package dev.bursar.kernel.plan;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.View;
import java.time.Instant;

/** @param killSwitch while it is on, no call of any tenant goes out */
public record PlatformView(
        @JsonUnwrapped PlatformDefaults defaults, boolean killSwitch, Instant updatedAt, long version) implements View {
    public static final String ID = "platform_settings";

    public void requireServing() {
        if (killSwitch) {
            throw new Refusal(ErrorCode.AI_GLOBALLY_DISABLED, "The operator has stopped all calls.");
        }
    }
}
