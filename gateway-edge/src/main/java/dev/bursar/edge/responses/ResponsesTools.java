package dev.bursar.edge.responses;

import dev.bursar.edge.memory.Held;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Envelopes;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.edge.translation.Prompt;
import dev.bursar.edge.wire.Field;
import dev.bursar.edge.wire.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The tools of a Responses request as plain functions. A namespace becomes a prefix, and a free-form tool a function
 * with one string; a call is turned back on its way to the client.
 */
public final class ResponsesTools {
    private static final int DECLARATION_BYTES = 192;
    private static final String INPUT = "input";

    private final Link link;
    private final Held<List<Prompt.Tool>> functions = Held.of(new ArrayList<>());
    private final Map<String, Declared> declared = new HashMap<>();

    private record Declared(@Nullable String namespace, String name, boolean freeForm) {}

    public ResponsesTools(Field root, Link link) {
        this.link = link;
        root.get("tools").items().forEach(tool -> add(tool, null));
        root.get("input").items().stream()
                .filter(item -> item.get("type").textOr("").equals("additional_tools"))
                .forEach(item -> item.get("tools").items().forEach(tool -> add(tool, null)));
    }

    List<Prompt.Tool> functions() {
        return functions.get();
    }

    static String flatName(@Nullable String namespace, String name) {
        return namespace == null ? name : namespace + "__" + name;
    }

    static String argumentsFor(String freeFormInput) {
        return Trees.object().put(INPUT, freeFormInput).toString();
    }

    boolean isFreeForm(ToolCall call) {
        return declarationOf(call).freeForm();
    }

    /** The call as an output item, without its id and status. */
    ObjectNode item(ToolCall call) {
        Declared tool = declarationOf(call);
        ObjectNode item = Trees.typed(tool.freeForm() ? "custom_tool_call" : "function_call")
                .put("call_id", Envelopes.idOf(call))
                .put("name", tool.name());
        Trees.putIfAny(item, "namespace", tool.namespace());
        return tool.freeForm()
                ? item.put(INPUT, call.argumentsObject().path(INPUT).stringValue(call.arguments()))
                : item.put("arguments", call.arguments());
    }

    private Declared declarationOf(ToolCall call) {
        return declared.getOrDefault(call.name(), new Declared(null, call.name(), false));
    }

    private void add(Field tool, @Nullable String namespace) {
        Field type = tool.get("type");
        switch (type.text()) {
            case "function" -> declare(tool, namespace, tool.get("parameters").node(), false);
            case "custom" -> declare(tool, namespace, freeFormSchema(tool.get("format")), true);
            case "namespace" ->
                tool.get("tools")
                        .items()
                        .forEach(inner ->
                                add(inner, flatName(namespace, tool.get("name").text())));
            // Codex offers it with every request, whether or not the task needs it.
            case "web_search", "web_search_preview" ->
                link.note("dropped the web_search tool, which only OpenAI can run");
            default -> throw type.untranslatable();
        }
    }

    private void declare(Field tool, @Nullable String namespace, JsonNode schema, boolean freeForm) {
        String name = tool.get("name").text();
        declared.put(flatName(namespace, name), new Declared(namespace, name, freeForm));
        Memory.RETAINED.take(DECLARATION_BYTES + 4L * flatName(namespace, name).length());
        functions
                .get()
                .add(new Prompt.Tool(
                        flatName(namespace, name),
                        tool.get("description").optionalText(),
                        schema,
                        tool.get("strict").flagOr(false),
                        null));
    }

    private static JsonNode freeFormSchema(Field format) {
        String grammar = format.get("definition").isPresent()
                ? " It must follow this " + format.get("syntax").textOr("") + " grammar:\n"
                        + format.get("definition").text()
                : "";
        ObjectNode schema = Trees.typed("object");
        schema.putObject("properties")
                .set(
                        INPUT,
                        Trees.typed("string").put("description", "The tool's whole input, as plain text." + grammar));
        schema.putArray("required").add(INPUT);
        return schema;
    }
}
