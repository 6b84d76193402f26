package dev.bursar.kernel.guardrail;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a guardrail looks for. Each field belongs to one type.
 *
 * @param not whether the rules' list is of models to refuse
 * @param detect null for every kind of personal data
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Check(
        Guardrails.Type type,
        @Nullable ModelRules rules,
        @Nullable Boolean not,
        @Nullable List<Guardrails.PersonalDetail> detect,
        @Nullable List<String> patterns,
        @Nullable Integer timeoutMs) {}
