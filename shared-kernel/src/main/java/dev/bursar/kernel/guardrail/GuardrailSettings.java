package dev.bursar.kernel.guardrail;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;

/**
 * @param stages when it runs for those it is attached to; a config chooses for itself
 * @param attachedTo the tenant, or ids of workspaces and keys
 */
public record GuardrailSettings(
        String name,
        @JsonUnwrapped Check check,
        Guardrails.Action action,
        Guardrails.FailBehavior failBehavior,
        List<Guardrails.Stage> stages,
        List<String> attachedTo,
        boolean enabled) {}
