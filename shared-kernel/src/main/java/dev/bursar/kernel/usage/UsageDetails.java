package dev.bursar.kernel.usage;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.ledger.CostSource;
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
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable CostSource costSource,
        List<String> adjustments,
        @JsonUnwrapped Trail trail) {
    public static final UsageDetails NONE = new UsageDetails(null, null, null, null, List.of(), Trail.NONE);
}
