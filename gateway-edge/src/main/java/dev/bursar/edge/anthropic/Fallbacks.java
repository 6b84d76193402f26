package dev.bursar.edge.anthropic;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PaidOptions;
import dev.bursar.edge.routing.Route;
import dev.bursar.edge.wire.Field;
import dev.bursar.kernel.model.ModelNames;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A request's {@code fallbacks}: the models that Anthropic runs in turn, each after the one before it has refused. */
final class Fallbacks {
    private static final int MAX_ENTRIES = 10;
    private static final Pattern SNAPSHOT = Pattern.compile("([-@]\\d{8}|-latest)$");

    private final Field field;
    private final Route requested;
    private final String speed;
    private final int maxTokens;
    private final List<Entry> entries;

    /** @param speed empty for the standard one */
    record Entry(Route route, int maxTokens, String speed) {}

    /** @param field absent if the request has none */
    Fallbacks(Field field, Route requested, int maxTokens, String speed) {
        this.field = field;
        this.requested = requested;
        this.speed = speed;
        this.maxTokens = maxTokens;
        List<Field> listed = field.node().isString() ? List.of() : field.items();
        field.require(listed.size() <= MAX_ENTRIES, "must have at most " + MAX_ENTRIES + " entries");
        entries = listed.stream().map(this::entry).toList();
    }

    static Fallbacks none(Route requested) {
        return new Fallbacks(Field.absent("fallbacks"), requested, 1, "");
    }

    private Entry entry(Field entry) {
        Route route = requested.sibling(entry.get("model").modelName());
        int asked = requireNonNullElse(entry.get("max_tokens").positive(), maxTokens);
        return new Entry(
                route,
                Math.min(asked, requireNonNullElse(route.maxOutputTokens(), asked)),
                entry.node().has("speed") ? entry.get("speed").textOr("") : speed);
    }

    boolean arePresent() {
        return field.isPresent();
    }

    void addTo(PaidOptions options) {
        if (field.node().isString()) {
            options.unnamedModels("fallbacks");
        }
        for (Entry entry : entries) {
            options.fallback(entry.route());
            options.speed(entry.route(), entry.speed());
        }
    }

    /** Every model may read the prompt, with what those before it wrote, and write up to its own limit. */
    Demand cover(Demand single) {
        if (entries.isEmpty()) {
            return single;
        }
        long answers = 1;
        long inherited = 0;
        for (Entry entry : entries) {
            inherited += answers * maxTokens;
            answers += sharesOf(entry);
        }
        return single.repeated(entries.size() + 1, (int) Math.min(answers, Integer.MAX_VALUE))
                .after(inherited);
    }

    /**
     * The field with output limits that stay within the hold and each model's ceiling; empty if it can go as it came.
     *
     * @param lowered the limit that Bursar sends in place of the request's, if any
     */
    Optional<JsonNode> limitedTo(@Nullable Integer lowered) {
        JsonNode limited = field.node().deepCopy();
        int sent = requireNonNullElse(lowered, maxTokens);
        for (int index = 0; index < entries.size(); index++) {
            Entry entry = entries.get(index);
            ObjectNode node = (ObjectNode) limited.get(index);
            int limit = (int) Math.min(entry.maxTokens(), sharesOf(entry) * sent);
            if (limit < node.path("max_tokens").intValue(sent)) {
                node.put("max_tokens", limit);
            }
        }
        return limited.equals(field.node()) ? Optional.empty() : Optional.of(limited);
    }

    /** The model that a response names, which may be the dated name of one that was asked for by its alias. */
    Entry named(String model) {
        if (isRequested(model)) {
            return new Entry(requested, maxTokens, speed);
        }
        return entries.stream()
                .filter(entry -> areSame(entry.route().upstreamModel(), model))
                .findFirst()
                .orElseGet(() -> new Entry(requested.sibling(model), maxTokens, speed));
    }

    boolean isRequested(String model) {
        return !ModelNames.isValid(model) || areSame(requested.upstreamModel(), model);
    }

    static boolean areSame(String one, String other) {
        return SNAPSHOT.matcher(one)
                .replaceFirst("")
                .equals(SNAPSHOT.matcher(other).replaceFirst(""));
    }

    /** How many answers at the request's own limit cover one of this entry's. */
    private long sharesOf(Entry entry) {
        return (entry.maxTokens() + (long) maxTokens - 1) / maxTokens;
    }
}
