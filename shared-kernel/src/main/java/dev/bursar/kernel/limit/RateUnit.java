package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;
import java.util.stream.Stream;

public enum RateUnit implements WireName {
    RPM(Period.MINUTE),
    RPH(Period.HOURLY),
    RPD(Period.DAILY);

    private final Period period;

    RateUnit(Period period) {
        this.period = period;
    }

    public static RateUnit of(Period period) {
        return Stream.of(values())
                .filter(unit -> unit.period == period)
                .findFirst()
                .orElseThrow();
    }

    public Period period() {
        return period;
    }
}
