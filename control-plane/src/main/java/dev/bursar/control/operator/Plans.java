package dev.bursar.control.operator;

import dev.bursar.control.input.Edit;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.plan.PlanView;
import dev.bursar.kernel.plan.PlatformQuery.GetPlan;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Checks the plans and providers that the operator's bodies name. */
@Component
public record Plans(Queries queries, Providers providers) {
    /** @param current what is set now, which may stay although it is inactive */
    public String assignable(String field, @Nullable String code, String current) {
        if (code == null || code.equals(current)) {
            return current;
        }
        return queries.find(new GetPlan(code))
                .filter(plan -> plan.settings().active())
                .map(PlanView::id)
                .orElseThrow(() -> Refusal.invalid(field, "names no active plan"));
    }

    public String provider(String field, String name) {
        String canonical = providers.canonicalName(name);
        if (!providers.exists(canonical)) {
            throw Refusal.invalid(field, "names no provider");
        }
        return canonical;
    }

    @Nullable
    List<String> allowedProviders(Edit<List<String>> edit, @Nullable List<String> current) {
        return edit.map(names -> names.stream()
                        .map(name -> provider("allowed_byok_providers", name))
                        .distinct()
                        .toList())
                .applyTo(current);
    }
}
