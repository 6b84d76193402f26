package dev.bursar.kernel.apikey;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;

/** What a key was granted: single scopes, {@code resource.*}, or {@code *}. Wildcards include scopes added later. */
public record Scopes(@JsonValue List<String> grants) {
    public static final Scopes ALL = new Scopes(List.of("*"));
    public static final Scopes CALLS_ONLY = new Scopes(List.of(Scope.COMPLETIONS_WRITE.toString()));

    /** Portkey's names for the same resources. */
    private static final Map<String, String> ALIASES =
            Map.of("virtual_keys.", "credentials.", "organisation_service_api_keys.", "api_keys.");

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Scopes {
        grants = List.copyOf(new LinkedHashSet<>(grants));
    }

    public static boolean isKnown(String grant) {
        return Arrays.stream(Scope.values()).anyMatch(scope -> implies(grant, scope.toString()));
    }

    public boolean allow(Scope scope) {
        return include(scope.toString());
    }

    /** The grants of {@code wanted} that these scopes lack. */
    public List<String> missingFrom(Scopes wanted) {
        return wanted.grants.stream()
                .filter(grant -> !include(canonical(grant)))
                .toList();
    }

    private boolean include(String wanted) {
        for (String grant : grants) {
            if (implies(grant, wanted)) {
                return true;
            }
        }
        return false;
    }

    private static boolean implies(String grant, String wanted) {
        if (grant.equals(wanted) || grant.equals("*")) {
            return true;
        }
        String granted = canonical(grant);
        return granted.endsWith(".*")
                ? wanted.startsWith(granted.substring(0, granted.length() - 1))
                : granted.equals(wanted);
    }

    private static String canonical(String grant) {
        String resource = grant.substring(0, grant.indexOf('.') + 1);
        return ALIASES.getOrDefault(resource, resource) + grant.substring(resource.length());
    }
}
