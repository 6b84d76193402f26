package dev.bursar.edge.mcp;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.call.AccessGate;
import dev.bursar.edge.call.Attribution;
import dev.bursar.edge.call.CallServices;
import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.guardrail.Selection;
import dev.bursar.edge.protocol.CallKind;
import dev.bursar.edge.routing.Directions;
import dev.bursar.edge.schema.SchemaChecks;
import dev.bursar.edge.server.Exchange;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.access.Access;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.mcp.McpServerSettings;
import dev.bursar.kernel.mcp.McpServerView;
import dev.bursar.kernel.mcp.ToolUse;
import dev.bursar.kernel.routing.ConfigNode;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The steps of a tool call: gate, grant, guardrails, argument rules, and then its metered run. A check that cannot be made blocks it. */
public record ToolCalls(McpPeers peers, SchemaChecks schemas, CallServices services) {
    private static final Pattern NAME = Pattern.compile("[\\w.-]{1,162}");
    private static final int MOST_ARGUMENT_BYTES = 4 * 1024 * 1024;
    private static final Directions NO_DIRECTIONS = new Directions(null, ConfigNode.EMPTY, null, null);

    public Mono<ToolOffer> offeredTo(Exchange exchange, Caller caller, List<String> wanted) {
        AccessGate.admit(caller.terms());
        Access access = caller.access();
        return peers.offer(
                        access.tenantId(),
                        access.actor(),
                        caller.tenant().mcpServers(),
                        List.of(access.rights().allowedTools(), wanted))
                .doOnNext(offer -> offer.tools().forEach(tool -> exchange.takeMemory(Trees.sizeOf(tool))))
                .publishOn(exchange.loop());
    }

    /** Gives MCP's result, or fails with a refusal. */
    public Mono<ObjectNode> call(
            Exchange exchange, Caller caller, String name, ObjectNode arguments, UnaryOperator<Call> labels) {
        return Mono.defer(() -> {
            AccessGate.admit(caller.terms());
            McpServerView server = serverOf(caller, name);
            String tool = name.substring(server.toolPrefix().length());
            McpPeer peer = peers.of(caller.access().tenantId(), caller.access().actor(), server);
            Call call =
                    labels.apply(Attribution.of(exchange, caller.access(), ToolUse.MCP, name, false, NO_DIRECTIONS));
            // A config routes models, but its guardrails hold for tools too.
            ConfigNode config = Directions.of(caller, exchange.bursarText("config"), null, null)
                    .config();
            Screening screening =
                    new Screening(Selection.of(caller, config, call), services.scanners(), exchange, CallKind.TOOL);
            return screening
                    .arguments(arguments)
                    .onErrorResume(
                            Refusal.class,
                            refusal -> new ToolRun(exchange, caller, call, server, screening, services, 0)
                                    .blocked(refusal))
                    .flatMap(screened -> checked(exchange, server, tool, screened))
                    .flatMap(screened -> peer.tool(tool)
                            .switchIfEmpty(Mono.error(() -> unknown(name)))
                            .publishOn(exchange.loop())
                            .flatMap(definition -> new ToolRun(
                                            exchange, caller, call, server, screening, services, screened.bytes())
                                    .of(peer.call(definition, screened.tree())
                                            .doOnNext(result -> adopt(exchange, result)))));
        });
    }

    /** The result was charged while it was read, and the tool has run, so it is not refused here. */
    private static void adopt(Exchange exchange, JsonNode result) {
        long size = Trees.sizeOf(result);
        exchange.memory().work().adopt(size);
        exchange.noteContent(size);
    }

    private record Arguments(ObjectNode tree, int bytes) {}

    private Mono<Arguments> checked(Exchange exchange, McpServerView server, String tool, ObjectNode arguments) {
        List<McpServerSettings.ArgumentRule> rules = server.settings().argumentRules().stream()
                .filter(rule -> Matching.matches(List.of(rule.tool()), List.of(tool)))
                .toList();
        Supplier<Arguments> check = () -> {
            int bytes = Trees.bytesOf(arguments).length;
            if (bytes > MOST_ARGUMENT_BYTES) {
                throw new Refusal(ErrorCode.REQUEST_TOO_LARGE, "A tool's arguments can have up to 4 MB.");
            }
            rules.forEach(rule -> schemas.complaintAbout(arguments, rule.schema())
                    .ifPresent(complaint -> {
                        throw new Refusal(
                                ErrorCode.ARGUMENTS_REFUSED,
                                "The rules for this tool refuse its arguments: " + complaint + ".");
                    }));
            return new Arguments(arguments, bytes);
        };
        return rules.isEmpty() ? exchange.compute(exchange.takenBytes(), check) : exchange.computeAside(check);
    }

    /** The grant comes first, so that a caller learns nothing of tools that are not theirs. */
    static McpServerView serverOf(Caller caller, String name) {
        if (!NAME.matcher(name).matches()) {
            throw unknown(name);
        }
        if (!caller.access().rights().allowsTool(name)) {
            throw new Refusal(
                    ErrorCode.TOOL_NOT_ALLOWED,
                    "The tool " + name + " is unknown, or is not in this key's allowed_tools.");
        }
        return caller.tenant().mcpServers().stream()
                .filter(server -> server.settings().enabled() && name.startsWith(server.toolPrefix()))
                .findFirst()
                .orElseThrow(() -> unknown(name));
    }

    private static Refusal unknown(String name) {
        return new Refusal(
                ErrorCode.TOOL_NOT_FOUND,
                "The tool " + JsonFaults.abbreviate(name) + " is unknown. Tools are named server__tool.");
    }
}
