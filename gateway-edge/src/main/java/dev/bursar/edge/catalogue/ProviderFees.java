package dev.bursar.edge.catalogue;

import dev.bursar.kernel.json.WireName;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What providers charge for, beyond what a price list says: {@code catalogue/fees.json}.
 *
 * @param billedRefusals the categories in which Anthropic bills a refusal that came before any output
 * @param standardTiers service tiers that cost no more than the standard prices
 * @param optInTiers service tiers that only a request can choose, and never an account's settings
 * @param freeTools the tools that cost nothing but their tokens
 */
public record ProviderFees(
        Set<String> billedRefusals,
        Set<String> freeRefusals,
        Set<String> standardTiers,
        Set<String> optInTiers,
        Map<ToolList, Set<String>> freeTools,
        List<PriceSupplement> supplements) {
    public static final ProviderFees BUNDLED = Catalogue.bundled("fees.json", ProviderFees.class);

    /** Each protocol has its own tools, and OpenRouter has its plugins. */
    public enum ToolList implements WireName {
        CHAT,
        PLUGINS,
        RESPONSES,
        MESSAGES,
        GEMINI
    }

    public boolean isFree(ToolList list, String tool) {
        return freeTools.getOrDefault(list, Set.of()).contains(tool);
    }
}
