package dev.bursar.edge.catalogue;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.json.WireName;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What is known of how a model wants to be asked.
 *
 * @param maxOutputTokens the most that the model can write in one answer
 * @param maxImageTokens the most that one image counts for, if that is unusually much
 * @param thinking null if unknown, in which case the client's wish is passed on
 * @param drop settings that the model refuses, by their names in OpenAI's and Anthropic's requests
 */
public record Quirks(
        @Nullable Integer maxOutputTokens,
        @Nullable Integer maxImageTokens,
        @Nullable ThinkingStyle thinking,
        Set<Trait> traits,
        Set<String> drop) {
    public static final Quirks NONE = new Quirks(null, null, null, Set.of(), Set.of());

    public enum ThinkingStyle implements WireName {
        NONE,
        BUDGET,
        BUDGET_OR_ADAPTIVE,
        ADAPTIVE,
        LEVEL
    }

    /** One entry of {@code catalogue/quirks.json}. Of the rules that match, the first value wins and lists add up. */
    record Rule(
            Pattern match,
            @Nullable Integer maxOutputTokens,
            @Nullable Integer maxImageTokens,
            @Nullable ThinkingStyle thinking,
            @Nullable Set<Trait> traits,
            @Nullable Set<String> drop) {}

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    Quirks plus(Rule rule) {
        return new Quirks(
                maxOutputTokens == null ? rule.maxOutputTokens() : maxOutputTokens,
                maxImageTokens == null ? rule.maxImageTokens() : maxImageTokens,
                thinking == null ? rule.thinking() : thinking,
                union(traits, rule.traits()),
                union(drop, rule.drop()));
    }

    private static <T> Set<T> union(Set<T> first, @Nullable Set<T> second) {
        Set<T> both = new TreeSet<>(first);
        both.addAll(requireNonNullElse(second, Set.of()));
        return both;
    }
}
