package dev.bursar.edge.metering;

import dev.bursar.edge.catalogue.ProviderFees;
import dev.bursar.edge.routing.Protocol;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.money.Unit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a request selects, on one route, that changes its bill: a service tier, tools, a surcharge, other models. It is
 * an allow-list: a tier or tool that is neither priced nor known to be free is {@link Unpriced}.
 */
public final class PaidOptions {
    private static final ProviderFees FEES = ProviderFees.BUNDLED;
    private static final Pattern VERSION = Pattern.compile("_\\d{4}_?\\d\\d_?\\d\\d$");

    /** OpenAI takes either name for this tier, and reports {@code priority} for both. */
    private static final Set<String> OPENAI_PRIORITY = Set.of("priority", "fast");

    /** One is enough to refuse a call; the others are only noted. */
    private static final int MAX_UNPRICED = 20;

    private final Route route;
    private final Set<Unpriced> unpriced = new LinkedHashSet<>();
    private final Set<String> tiers = new HashSet<>();
    private final Set<Unit> excluded = EnumSet.noneOf(Unit.class);
    private final List<Route> fallbacks = new ArrayList<>();
    private final List<Route> advisors = new ArrayList<>();
    private boolean accountChoosesTier = true;
    private @Nullable String unnamedModelsField;
    private long searches;
    private int surchargePercent;

    /** For a call that selects nothing, and can have any kind of token. */
    public PaidOptions(Route route) {
        this.route = route;
    }

    /** For a call that generates text. If it is translated, this is all: translation drops or refuses every paid option. */
    public static PaidOptions ofPrompt(Route route, PromptTraits traits, PromptSize prompt, boolean wantsAudio) {
        PaidOptions options = new PaidOptions(route);
        boolean writesCache = switch (route.protocol()) {
            case CHAT -> true;
            case ANTHROPIC, CONVERSE -> traits.cacheMarks();
            case GEMINI -> false;
        };
        options.exclude(!writesCache, Set.of(Unit.CACHE_WRITE));
        options.exclude(!writesCache || !traits.longCache(), Set.of(Unit.CACHE_WRITE_1H));
        options.exclude(!traits.media() && prompt.attachments() == 0, PriceScope.MEDIA_INPUT);
        options.exclude(!wantsAudio, Set.of(Unit.AUDIO_OUTPUT));
        return options;
    }

    /** A tool's type without its version's date. */
    public static String toolName(String type) {
        return VERSION.matcher(type).replaceFirst("");
    }

    /** @param tier empty if the request names none */
    public void serviceTier(String tier) {
        if (tier.isEmpty() || tier.equals("auto") || tier.equals("unspecified")) {
            return;
        }
        accountChoosesTier = FEES.optInTiers().contains(tier);
        tier(route, tier, "the service tier " + JsonFaults.abbreviate(tier));
    }

    /** Anthropic's {@code speed}, which is priced as a service tier but leaves the real one as it is. */
    public void speed(Route model, String speed) {
        if (!speed.isEmpty()) {
            tier(model, speed, JsonFaults.abbreviate(speed) + " mode of " + model.upstreamModel());
        }
    }

    public void tool(ProviderFees.ToolList list, String name) {
        if (!FEES.isFree(list, name)) {
            String shown = JsonFaults.abbreviate(name);
            add(Unpriced.feature(
                    shown, "the " + shown + (list == ProviderFees.ToolList.PLUGINS ? " plugin" : " tool")));
        }
    }

    public void webSearches(long most) {
        searches += most;
        Pricing pricing = route.pricing();
        if (pricing == null ? route.isPlatform() : pricing.rates().perWebSearchNanosUsd() == null) {
            add(new Unpriced("web_search", "web search", "per_web_search_usd", false));
        }
    }

    public void surcharge(int percent) {
        surchargePercent = percent;
    }

    /** A model that the provider runs if the one before it refuses. */
    public void fallback(Route model) {
        fallbacks.add(model);
        if (model.pricing() == null) {
            add(Unpriced.feature("fallbacks", "the fallback model " + model.upstreamModel()));
        }
    }

    /** A model that the requested one may consult, with no bound on how much. */
    public void advisor(Route model) {
        advisors.add(model);
        add(Unpriced.otherModels("advisor", "the advisor tool"));
    }

    /** The field lets the provider run models of its own choice. */
    public void unnamedModels(String field) {
        unnamedModelsField = field;
        add(new Unpriced(
                field,
                "the models that the provider may choose for " + field,
                null,
                route.protocol() == Protocol.ANTHROPIC));
    }

    public void add(Unpriced option) {
        // What is not allowed is never crowded out by what is.
        if (unpriced.size() < MAX_UNPRICED || unpriced.stream().allMatch(this::isAllowed)) {
            unpriced.add(option);
        }
    }

    public List<Unpriced> unpriced() {
        return List.copyOf(unpriced);
    }

    public boolean isAllowed(Unpriced option) {
        return route.pricing() != null && route.pricing().allows(option.name());
    }

    public List<Route> otherModels() {
        return Stream.concat(fallbacks.stream(), advisors.stream()).toList();
    }

    public Optional<String> unnamedModelsField() {
        return Optional.ofNullable(unnamedModelsField);
    }

    /** The demand with these searches and prices, and with what the route's model adds by itself. */
    public Demand applyTo(Demand demand) {
        Set<String> possible = new HashSet<>(tiers);
        if (accountChoosesTier && route.protocol() == Protocol.CHAT) {
            possible.addAll(OPENAI_PRIORITY);
        }
        List<Pricing> others = fallbacks.stream()
                .flatMap(model -> Stream.ofNullable(model.pricing()))
                .toList();
        return demand.withWebSearches(searches)
                .within(new PriceScope(excluded, possible, accountChoosesTier, surchargePercent, others))
                .at(route.quirks());
    }

    /** The name under which the route's prices have a tier that a provider of OpenAI's protocol names. */
    public static String listedTier(Route route, String tier) {
        Pricing pricing = route.pricing();
        if (pricing == null
                || route.protocol() != Protocol.CHAT
                || !OPENAI_PRIORITY.contains(tier)
                || pricing.hasServiceTier(tier)) {
            return tier;
        }
        return OPENAI_PRIORITY.stream()
                .filter(pricing::hasServiceTier)
                .findFirst()
                .orElse(tier);
    }

    private void tier(Route model, String tier, String description) {
        tiers.addAll(
                model.protocol() == Protocol.CHAT && OPENAI_PRIORITY.contains(tier) ? OPENAI_PRIORITY : Set.of(tier));
        Pricing pricing = model.pricing();
        // An operator who offers a model with no price has accepted only its standard bill.
        boolean lacksPrice = pricing == null ? model.isPlatform() : !pricing.hasServiceTier(listedTier(model, tier));
        if (lacksPrice && !FEES.standardTiers().contains(tier)) {
            add(new Unpriced(JsonFaults.abbreviate(tier), description, "service_tiers", false));
        }
    }

    private void exclude(boolean impossible, Set<Unit> units) {
        if (impossible) {
            excluded.addAll(units);
        }
    }
}
