package dev.bursar.kernel.secret;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Variables;
import java.util.Locale;

/** How much a tenant's stored responses may take. It is checked before a call, so that a response which was paid for is always kept. */
public record StorageLimit(long bytes) {

    private static final String VARIABLE = "BURSAR_STORED_RESPONSES_MB";
    private static final long DEFAULT_MEGABYTES = 5_000;
    private static final long MEGABYTE = 1024 * 1024;
    private static final int MAX_TURNS = 10_000;

    /** A key may have this many times what is left free, so that it cannot take the last room from the tenant's other keys. */
    private static final int KEY_SHARE = 9;

    private static final String REMEDY =
            " Send \"store\": false, delete responses, wait for them to expire, or ask the operator to raise "
                    + VARIABLE + ".";

    public static StorageLimit of(Variables variables) {
        String megabytes = variables.get(VARIABLE).orElse(Long.toString(DEFAULT_MEGABYTES));
        if (!megabytes.matches("[1-9]\\d{0,8}")) {
            throw new StartupFailure(VARIABLE + " must be a whole number of megabytes from 1 to 999999999.");
        }
        return new StorageLimit(Long.parseLong(megabytes) * MEGABYTE);
    }

    public void requireRoom(LinkedDocuments.Use use, long requestBytes, int earlierTurns) {
        if (earlierTurns >= MAX_TURNS) {
            throw new Refusal(
                    ErrorCode.REQUEST_TOO_LARGE, "A stored conversation can have 10,000 turns. Start a new one.");
        }
        long free = bytes - use.ofTenant() - requestBytes;
        if (free < 0) {
            throw full(
                    "The tenant's stored responses take %.1f of its %d MB, which leaves no room for this one.",
                    use.ofTenant());
        }
        if (use.ofKey() + requestBytes > KEY_SHARE * free) {
            throw full(
                    "This key's stored responses take %.1f of the tenant's %d MB, and with this one would leave too little for other keys.",
                    use.ofKey());
        }
    }

    private Refusal full(String cause, long used) {
        return new Refusal(
                ErrorCode.RESPONSE_STORAGE_FULL,
                String.format(Locale.ROOT, cause, (double) used / MEGABYTE, bytes / MEGABYTE) + REMEDY);
    }
}
