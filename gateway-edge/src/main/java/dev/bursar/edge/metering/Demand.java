package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.TokenUsage;
import org.jspecify.annotations.Nullable;

/**
 * What a call could use.
 *
 * @param outputLimit the client's own limit for each answer
 * @param answers how many answers it asks for
 * @param adjustable whether Bursar can send another output limit
 * @param items the most images, seconds, characters and searches that it could use
 * @param scope the prices that it can be charged at
 */
public record Demand(
        PromptSize prompt,
        @Nullable Integer outputLimit,
        int answers,
        boolean adjustable,
        Extras items,
        PriceScope scope) {
    public static final int MAX_ANSWERS = 128;
    /** What is reserved for a search tool that has no limit of its own. */
    public static final int USUAL_WEB_SEARCHES = 10;

    public static Demand ofText(PromptSize prompt, @Nullable Integer outputLimit, @Nullable Integer answers) {
        return new Demand(prompt, outputLimit, requireNonNullElse(answers, 1), true, Extras.NONE, PriceScope.USUAL);
    }

    /** For a call whose output follows from its input. */
    public static Demand fixed(PromptSize prompt, long outputTokens, Extras items) {
        return new Demand(
                prompt, (int) Math.min(outputTokens, TokenUsage.MAX_TOKENS), 1, false, items, PriceScope.USUAL);
    }

    public static Demand ofEmbedding(PromptSize prompt) {
        Demand demand = fixed(prompt, 0, Extras.NONE);
        return prompt.attachments() == 0 ? demand.within(PriceScope.USUAL.without(PriceScope.MEDIA_INPUT)) : demand;
    }

    public Demand withWebSearches(long searches) {
        return new Demand(prompt, outputLimit, answers, adjustable, Extras.ofWebSearches(searches), scope);
    }

    public Demand within(PriceScope prices) {
        return new Demand(prompt, outputLimit, answers, adjustable, items, prices);
    }

    /** With tokens that the provider adds to the prompt. */
    public Demand after(long earlierTokens) {
        return new Demand(prompt.after(earlierTokens), outputLimit, answers, adjustable, items, scope);
    }

    /**
     * For a call that the provider may run several times.
     *
     * @param allAnswers how many answers at the output limit cover all the runs
     */
    public Demand repeated(int runs, int allAnswers) {
        return new Demand(
                prompt.times(runs),
                outputLimit,
                allAnswers,
                adjustable,
                Extras.ofWebSearches(items.webSearches() * runs),
                scope);
    }

    /** With what this model adds by itself. */
    public Demand at(Quirks model) {
        long perAttachment =
                Math.max(0, requireNonNullElse(model.maxImageTokens(), 0) - PromptSize.TOKENS_PER_ATTACHMENT);
        return new Demand(
                prompt.after(perAttachment * prompt.attachments()),
                outputLimit,
                answers,
                adjustable,
                model.has(Trait.ALWAYS_SEARCHES) ? Extras.ofWebSearches(1) : items,
                scope);
    }

    /** The prices that this call could be charged at, of those that its model lists. */
    public Pricing possiblePrices(Pricing listed) {
        return scope.narrow(listed);
    }

    /** A small call of the same kind, to see whether a price covers it. */
    public TokenUsage shape() {
        return TokenUsage.of(1, requireNonNullElse(outputLimit, 1)).with(items);
    }
}
