package dev.bursar.kernel.ledger;

/** @param credit what was granted on top of the cap, for this window alone */
public record Tally(long used, long held, long credit) {
    public static final Tally ZERO = new Tally(0, 0, 0);
}
