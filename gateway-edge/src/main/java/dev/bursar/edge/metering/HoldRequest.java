package dev.bursar.edge.metering;

import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.ledger.Amounts;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What an attempt needs a hold for.
 *
 * @param avoidable whether a target that could follow is free of a limit
 * @param chargeIfExpired what the attempt costs once it is sent, given what is reserved for it
 */
public record HoldRequest(
        Destination destination,
        ApplicableLimits limits,
        Size size,
        Predicate<LimitId> avoidable,
        Function<Amounts, @Nullable Charge> chargeIfExpired) {
    public sealed interface Size {}

    /** An amount that cannot be lowered. */
    public record Flat(Money cost) implements Size {}

    /** @param laterPrices of the targets that could follow; the hold covers the most expensive while there is room */
    public record Metered(Demand demand, Route route, List<Pricing> laterPrices, UsageMeter meter) implements Size {}

    public static HoldRequest flat(
            Destination destination, ApplicableLimits limits, Money cost, @Nullable Charge chargeIfExpired) {
        return new HoldRequest(destination, limits, new Flat(cost), limit -> false, reserved -> chargeIfExpired);
    }
}
