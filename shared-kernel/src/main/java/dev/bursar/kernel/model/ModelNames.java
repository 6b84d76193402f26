package dev.bursar.kernel.model;

import java.util.regex.Pattern;

public final class ModelNames {
    /** The built-in model, which needs no credential. No tenant's model may take its name. */
    public static final String DEMO = "demo";

    public static final String RULE = "must be 1 to 256 printable ASCII characters";
    private static final Pattern VALID = Pattern.compile("[ -~]{1,256}");

    private ModelNames() {}

    public static boolean isValid(String name) {
        return VALID.matcher(name).matches();
    }
}
