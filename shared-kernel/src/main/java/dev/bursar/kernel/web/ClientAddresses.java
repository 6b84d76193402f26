package dev.bursar.kernel.web;

import dev.bursar.kernel.node.Variables;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a request came from. A header is believed only if the operator has named it, since any client can send one. */
public final class ClientAddresses {
    private static final Pattern ADDRESS = Pattern.compile("[\\p{XDigit}.:\\[\\]]{2,53}");

    private final @Nullable String header;

    public ClientAddresses(Variables variables) {
        header = variables.get("BURSAR_CLIENT_IP_HEADER").orElse(null);
    }

    /** Of several addresses it takes the last, which the nearest proxy has added. */
    public String of(Function<String, List<String>> headers, String peer) {
        String given = header == null ? "" : String.join(",", headers.apply(header));
        String last = given.substring(given.lastIndexOf(',') + 1).strip();
        return ADDRESS.matcher(last).matches() ? last : peer;
    }
}
