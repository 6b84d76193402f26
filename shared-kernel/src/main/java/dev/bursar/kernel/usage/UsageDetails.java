package dev.bursar.kernel.usage;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.ledger.Trail;
import dev.bursar.kernel.money.Extras;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What only some calls have.
 *
 * @param adjustments each change that Bursar made to the request
 */
public record UsageDetails(
        @Nullable Extras extras,
        @Nullable String serviceTier,
        @Nullable Integer billedPercent,
        List<String> adjustments,
        @JsonUnwrapped Trail trail) {
    public static final UsageDetails NONE = new UsageDetails(null, null, null, List.of(), Trail.NONE);
}
