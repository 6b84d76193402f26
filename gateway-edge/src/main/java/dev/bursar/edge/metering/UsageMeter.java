package dev.bursar.edge.metering;

import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.CostSource;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import io.netty.buffer.ByteBufUtil;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Collects what one answer used: the provider's report if one comes, and enough to estimate if not. */
public final class UsageMeter {
    private static final int LONGEST_RAW_USAGE = 4_096;
    private static final Pattern TIER_NAME = Pattern.compile("[a-z_]{1,30}");
    private static final Set<String> STANDARD_TIERS = Set.of("default", "standard", "on_demand");
    /** These say nothing of how a call is served. */
    private static final Set<String> OPEN_TIERS = Set.of("", "auto", "unspecified");

    private final PromptSize prompt;
    private @Nullable TokenUsage reported;
    private @Nullable String rawUsage;
    private @Nullable String serviceTier;
    private boolean reportIsCurrent;
    private boolean begun;
    private long outputBytes;
    private long outputPieces;
    private long openingOutput;
    private Extras items = Extras.NONE;
    private boolean itemsAreGuessed;
    private int surchargePercent;
    private boolean waived;
    private boolean billIsUncertain;
    private boolean tierIsReported;
    private @Nullable String requestedTier;
    private boolean cacheWritesAreLong;
    private @Nullable Money reportedCost;
    private boolean answeredByOther;
    private @Nullable Pricing otherPricing;
    private List<ModelUsage> otherUsage = List.of();

    public UsageMeter(PromptSize prompt) {
        this.prompt = prompt;
    }

    /** The provider has started to answer, so it has read the prompt. */
    public synchronized void begin() {
        begun = true;
    }

    /** Claude counts a few output tokens at the start of a stream, before it has written any. */
    public synchronized void openWithOutput(long tokens) {
        openingOutput = tokens;
    }

    /** Reports are running totals, so the last one counts. */
    public synchronized void report(TokenUsage usage, String raw) {
        reported = usage;
        rawUsage = raw.length() <= LONGEST_RAW_USAGE ? raw : null;
        reportIsCurrent = true;
    }

    /** Call this before {@link #report} for a frame that has both output and usage. */
    public synchronized void addOutput(String text) {
        if (!text.isEmpty()) {
            outputBytes += ByteBufUtil.utf8Bytes(text);
            guessOutput(1);
        }
    }

    /** Output that is no text, such as an image, in tokens. */
    public synchronized void guessOutput(long tokens) {
        outputPieces += tokens;
        reportIsCurrent = false;
        reportedCost = null;
    }

    /** Output that never arrived in a form that could be read, in tokens. */
    public synchronized void guessUnseenOutput(long tokens) {
        outputBytes += Tokens.guessBytes(tokens);
    }

    public synchronized void setItems(Extras counted, boolean guessed) {
        items = counted;
        itemsAreGuessed = guessed;
    }

    /** What the provider says that it charged, which goes before any price. More output makes it stale. */
    public synchronized void reportCost(Money cost) {
        reportedCost = cost;
    }

    /** The tier to estimate at if the provider names none. */
    public synchronized void expectTier(String tier) {
        boolean named =
                TIER_NAME.matcher(tier).matches() && !OPEN_TIERS.contains(tier) && !STANDARD_TIERS.contains(tier);
        requestedTier = named ? tier : null;
    }

    /** For a provider whose report does not say how long its cache writes last. */
    public synchronized void expectLongCacheWrites(boolean expected) {
        cacheWritesAreLong = expected;
    }

    public synchronized boolean expectsLongCacheWrites() {
        return cacheWritesAreLong;
    }

    /** The report is about another model than the one asked for. Without a price of its own, it is estimated at that one's. */
    public synchronized void answeredBy(@Nullable Pricing pricing) {
        answeredByOther = true;
        otherPricing = pricing;
    }

    /** What is billed besides the report. Each list replaces the one before. */
    public synchronized void reportOthers(List<ModelUsage> billed) {
        otherUsage = billed;
    }

    /** The call is charged, but the provider may not bill all of it. */
    public synchronized void markUncertain() {
        billIsUncertain = true;
    }

    public synchronized boolean expectsTier() {
        return requestedTier != null;
    }

    public synchronized void servedAt(String reportedTier) {
        String tier = reportedTier.toLowerCase(Locale.ROOT);
        if (OPEN_TIERS.contains(tier)) {
            return;
        }
        tierIsReported = true;
        if (TIER_NAME.matcher(tier).matches()) {
            serviceTier = tier.equals("default") || tier.equals("standard") ? serviceTier : tier;
        } else {
            billIsUncertain = true;
        }
    }

    public synchronized void addSurcharge(int percent) {
        surchargePercent = percent;
    }

    /** The provider reports usage for this call, but does not bill it. */
    public synchronized void waive() {
        waived = true;
    }

    long promptGuess() {
        return prompt.guess();
    }

    public synchronized boolean hasBegun() {
        return begun;
    }

    /** Whether output has come, or the provider has reported some, or a cost. */
    public synchronized boolean hasOutput() {
        return outputPieces > 0
                || (reported != null && reported.output() > openingOutput)
                || (reportedCost != null && reportedCost.nanos() > 0);
    }

    /** The provider's count of the prompt, once it has reported one. Some report zero until the response ends. */
    public synchronized OptionalLong reportedInput() {
        return reported == null || reported.input() == 0 ? OptionalLong.empty() : OptionalLong.of(reported.input());
    }

    /** The best figures so far, to show to a client. */
    public synchronized TokenUsage soFar() {
        return tokensWithin(TokenUsage.of(Long.MAX_VALUE, Long.MAX_VALUE), reportIsCurrent);
    }

    /**
     * @param reserved an estimate is never more than this, as the provider was told to stay within it
     * @param whole whether the answer came to its end; a running total of one that did not is only an estimate
     */
    public synchronized Charge charge(@Nullable Pricing pricing, TokenUsage reserved, boolean whole) {
        boolean counted = reportIsCurrent && whole;
        boolean byItemsAlone = pricing != null && !pricing.rates().chargeForTokens() && !items.equals(Extras.NONE);
        TokenUsage tokens =
                (byItemsAlone && reported == null ? TokenUsage.NONE : tokensWithin(reserved, counted)).withItems(items);
        boolean estimated = byItemsAlone ? itemsAreGuessed : !counted;
        String tier = tierIsReported || counted ? serviceTier : requestedTier;
        if (reportedCost != null) {
            return new Charge(tokens, null, reportedCost, estimated, tier, rawUsage, null, CostSource.PROVIDER);
        }
        return withOtherModels(pricedAtLikelyTier(tokens, tier, pricing, estimated), pricing);
    }

    private Charge pricedAtLikelyTier(
            TokenUsage tokens, @Nullable String tier, @Nullable Pricing requested, boolean estimated) {
        Pricing pricing = otherPricing == null ? requested : otherPricing;
        return !tierIsReported && costsMoreAt(requestedTier, pricing, tokens)
                ? priced(tokens, requestedTier, pricing, true)
                : priced(tokens, tier, pricing, estimated || lacksTier(pricing, tier));
    }

    private static boolean costsMoreAt(@Nullable String tier, @Nullable Pricing pricing, TokenUsage tokens) {
        return tier != null
                && pricing != null
                && pricing.ratesFor(tokens, tier).costOf(tokens).nanos()
                        > pricing.ratesFor(tokens, null).costOf(tokens).nanos();
    }

    private static boolean lacksTier(@Nullable Pricing pricing, @Nullable String tier) {
        return pricing != null
                && tier != null
                && !OPEN_TIERS.contains(tier)
                && !STANDARD_TIERS.contains(tier)
                && !pricing.hasServiceTier(tier);
    }

    private Charge priced(TokenUsage tokens, @Nullable String tier, @Nullable Pricing pricing, boolean estimated) {
        Rates rates = pricing == null ? null : pricing.ratesFor(tokens, tier, billedPercent());
        return new Charge(
                tokens,
                rates,
                rates == null ? null : rates.costOf(tokens),
                estimated || billIsUncertain || (answeredByOther && otherPricing == null),
                tier,
                rawUsage,
                billedPercent(),
                answeredByOther ? CostSource.OTHER_MODELS : null);
    }

    private Charge withOtherModels(Charge own, @Nullable Pricing requested) {
        Charge sum = own;
        for (ModelUsage other : otherUsage) {
            Pricing pricing = other.pricing() == null ? requested : other.pricing();
            Rates rates = pricing == null
                    ? null
                    : pricing.ratesFor(other.tokens(), other.serviceTier(), 100 + surchargePercent);
            sum = sum.after(new Charge(
                    other.tokens(),
                    rates,
                    rates == null ? null : rates.costOf(other.tokens()),
                    other.pricing() == null || lacksTier(pricing, other.serviceTier()),
                    null,
                    null,
                    null,
                    CostSource.OTHER_MODELS));
        }
        return sum;
    }

    private @Nullable Integer billedPercent() {
        if (waived) {
            return 0;
        }
        return surchargePercent == 0 ? null : 100 + surchargePercent;
    }

    private TokenUsage tokensWithin(TokenUsage reserved, boolean trustReport) {
        if (reported != null && trustReport) {
            return reported;
        }
        // Each streamed piece is at least one token. A provider that has counted some output knows better than a guess.
        boolean countedSome = reported != null && reportIsCurrent && reported.output() > 0;
        long output = countedSome
                ? 0
                : Math.min(Math.max(outputPieces, Tokens.guessFromBytes(outputBytes)), reserved.output());
        return reported == null
                ? TokenUsage.of(Math.min(prompt.guess(), reserved.input()), output)
                : reported.withOutput(Math.max(reported.output(), output));
    }

    public synchronized boolean asksForTier() {
        return requestedTier != null;
    }
}
