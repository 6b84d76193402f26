package dev.bursar.edge.metering;

import org.jspecify.annotations.Nullable;

/**
 * Something that a request selects, and that Bursar cannot hold money for.
 *
 * @param name its name in a model's {@code allow_unpriced}
 * @param priceField where in a model's {@code pricing} it can be given a price, if anywhere
 * @param charged whether the provider's report lets Bursar charge for it all the same
 */
public record Unpriced(
        String name, String description, @Nullable String priceField, boolean charged) {
    public static Unpriced feature(String name, String description) {
        return new Unpriced(name, description, null, false);
    }

    public static Unpriced otherModels(String name, String description) {
        return new Unpriced(name, description, null, true);
    }

    /** What a user can do about it. */
    public String advice(boolean platformKey) {
        String price = priceField == null ? "" : "set the model's pricing." + priceField + ", or ";
        return (platformKey ? "The operator can " : "You can ") + price + "add \"" + name
                + "\" to the model's pricing.allow_unpriced.";
    }
}
