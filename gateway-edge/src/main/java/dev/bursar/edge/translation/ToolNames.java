package dev.bursar.edge.translation;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** Gives each tool a name that every provider takes, and finds the client's name again. */
final class ToolNames {
    private static final Pattern PORTABLE = Pattern.compile("[a-zA-Z_][a-zA-Z0-9_-]{0,63}");

    private final Map<String, String> clientsNames = new HashMap<>();

    String forProvider(String name) {
        if (PORTABLE.matcher(name).matches()) {
            return name;
        }
        String plain = name.replaceAll("[^a-zA-Z0-9_-]", "_").replaceFirst("^(?=[0-9-])", "_");
        String portable = plain.substring(0, Math.min(plain.length(), 55)) + "_" + Envelopes.digest(name, 8);
        clientsNames.put(portable, name);
        return portable;
    }

    String forClient(String name) {
        return clientsNames.getOrDefault(name, name);
    }

    boolean anyRenamed() {
        return !clientsNames.isEmpty();
    }
}
