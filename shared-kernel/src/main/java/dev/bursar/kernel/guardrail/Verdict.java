package dev.bursar.kernel.guardrail;

import dev.bursar.kernel.json.WireName;
import org.jspecify.annotations.Nullable;

/** @param detail the kinds of thing that were found, or why the check could not be made; never the text itself */
public record Verdict(
        GuardrailId guardrailId,
        Guardrails.Stage stage,
        Result result,
        @Nullable String detail) {
    public enum Result implements WireName {
        PASSED,
        FLAGGED,
        REDACTED,
        BLOCKED,
        FAILED_OPEN,
        FAILED_CLOSED
    }
}
