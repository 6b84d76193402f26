package dev.bursar.kernel.guardrail;

import java.util.Optional;

/** The edge's engine for tenants' regular expressions. */
public interface UserPatterns {
    /** In words that complete a field's name. */
    Optional<String> faultOf(String pattern);
}
