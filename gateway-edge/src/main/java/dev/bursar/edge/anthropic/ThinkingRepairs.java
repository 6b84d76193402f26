package dev.bursar.edge.anthropic;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Reasoning;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Fits the thinking settings of a request that passes through to what its model accepts. */
record ThinkingRepairs(RawObject body, ObjectNode changes, Set<String> removed, Link link) {
    void apply(int outputLimit) {
        fitStyle(outputLimit);
        dropInMidTurn();
        if (removed.contains("thinking")) {
            dropClearingOfThinking();
        }
    }

    /** Claude Code asks for adaptive thinking whatever model is behind a name, and older clients ask for a budget. */
    private void fitStyle(int limit) {
        JsonNode thinking = body.setting("thinking").node();
        String type = thinking.path("type").stringValue("disabled");
        Quirks.ThinkingStyle style = link.route().quirks().thinking();
        if (type.equals("enabled") && style == Quirks.ThinkingStyle.ADAPTIVE) {
            link.note("changed the thinking budget to adaptive thinking");
            changes.set(
                    "thinking", ((ObjectNode) thinking).put("type", "adaptive").without("budget_tokens"));
        } else if (!type.equals("disabled") && style == Quirks.ThinkingStyle.NONE) {
            drop("dropped thinking, as the model does not reason");
            dropEffort();
        } else if (type.equals("adaptive") && style == Quirks.ThinkingStyle.BUDGET) {
            adaptiveToBudget(limit);
            dropEffort();
        } else if (changes.has("max_tokens") && thinking.path("budget_tokens").intValue(0) >= limit) {
            setBudget(thinking.path("budget_tokens").intValue(), limit);
        }
    }

    private void adaptiveToBudget(int limit) {
        if (Set.of("any", "tool")
                .contains(body.setting("tool_choice").get("type").textOr(""))) {
            drop(ClaudeSettings.FORCED_TOOL);
        } else {
            link.note("changed adaptive thinking to a budget");
            setBudget(
                    new Reasoning(
                                    Reasoning.Effort.of(
                                            body.setting("output_config").get("effort")),
                                    null)
                            .asBudget(),
                    limit);
        }
    }

    /** A turn that another provider began has no thinking block, and a thinking budget needs one. */
    private void dropInMidTurn() {
        if (!current("thinking").has("budget_tokens") || !body.mentions("tool_result")) {
            return;
        }
        JsonNode firstOfTurn = null;
        for (JsonNode message : current("messages")) {
            if (message.path("role").asString("").equals("assistant")) {
                firstOfTurn = requireNonNullElse(firstOfTurn, message);
            } else if (message.path("role").asString("").equals("user") && message.findValue("tool_use_id") == null) {
                firstOfTurn = null;
            }
        }
        if (firstOfTurn != null
                && !firstOfTurn.at("/content/0/type").asString("").endsWith("thinking")) {
            drop(ClaudeSettings.UNSIGNED_TURN);
        }
    }

    /** Anthropic refuses this edit of the context unless thinking is on. */
    private void dropClearingOfThinking() {
        JsonNode management = current("context_management");
        if (management.path("edits") instanceof ArrayNode edits) {
            edits.removeIf(edit -> edit.path("type").asString("").startsWith("clear_thinking"));
            removed.add("context_management");
            Trees.putIfAny(changes, "context_management", edits.isEmpty() ? null : management);
        }
    }

    private JsonNode current(String name) {
        return changes.has(name) ? changes.path(name) : body.member(name).node();
    }

    private void setBudget(int wanted, int limit) {
        ClaudeSettings.budgeted(wanted, limit, link)
                .ifPresentOrElse(thinking -> changes.set("thinking", thinking), () -> removed.add("thinking"));
    }

    private void drop(String reason) {
        link.note(reason);
        changes.remove("thinking");
        removed.add("thinking");
    }

    private void dropEffort() {
        ObjectNode config = body.setting("output_config").object();
        if (config != null && config.remove("effort") != null) {
            removed.add("output_config");
            Trees.putIfAny(changes, "output_config", config.isEmpty() ? null : config);
        }
    }
}
