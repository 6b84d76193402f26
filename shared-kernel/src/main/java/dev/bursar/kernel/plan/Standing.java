package dev.bursar.kernel.plan;

/**
 * Where a tenant stands with the operator.
 *
 * @param locked whether it was the operator who disabled it, so that it cannot enable itself
 * @param trials how many trials it has begun
 */
public record Standing(Mode mode, boolean locked, Subscription subscription, Caps overrides, int trials) {
    public static final Standing OWN_KEYS = beginning(Mode.BYOK);

    public static Standing beginning(Mode mode) {
        return new Standing(mode, mode == Mode.DISABLED, Subscription.NONE, Caps.UNSET, mode == Mode.TRIAL ? 1 : 0);
    }
}
