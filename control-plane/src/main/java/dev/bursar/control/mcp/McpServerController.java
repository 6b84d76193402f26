package dev.bursar.control.mcp;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.InputChecks;
import dev.bursar.control.input.Paging;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonSchema;
import dev.bursar.kernel.mcp.McpAccess;
import dev.bursar.kernel.mcp.McpServerCommand.RegisterMcpServer;
import dev.bursar.kernel.mcp.McpServerCommand.RemoveMcpServer;
import dev.bursar.kernel.mcp.McpServerCommand.UpdateMcpServer;
import dev.bursar.kernel.mcp.McpServerId;
import dev.bursar.kernel.mcp.McpServerQuery.GetMcpServer;
import dev.bursar.kernel.mcp.McpServerQuery.ListMcpServers;
import dev.bursar.kernel.mcp.McpServerSettings;
import dev.bursar.kernel.mcp.McpServerView;
import dev.bursar.kernel.mcp.ToolListing;
import dev.bursar.kernel.mcp.ToolPricing;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.web.Web;
import dev.bursar.kernel.web.WebUrls;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/mcp-servers")
record McpServerController(
        Commands commands, Queries queries, Web web, SecretReader vault, JsonSchema.Checks schemas, ToolListing tools) {
    private static final int MOST_SERVERS = 50;
    private static final int USUAL_TIMEOUT_MS = 60_000;
    private static final int USUAL_RESULT_BYTES = 1024 * 1024;

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.MCP_SERVERS_CREATE, tenantWide = true)
    McpServerView create(TenantKey caller, McpServerBodies.Register body) {
        McpServerSettings usual = new McpServerSettings(
                URI.create(body.url()).getPath().matches(".*/sse/?")
                        ? McpServerSettings.Transport.SSE
                        : McpServerSettings.Transport.STREAMABLE_HTTP,
                ToolPricing.FREE,
                USUAL_TIMEOUT_MS,
                USUAL_RESULT_BYTES,
                List.of(),
                true);
        McpServerSettings settings = checked(body.name(), body.options().applyTo(usual));
        McpAccess access = new McpAccess(reachable(body.url()), body.signIn().toHeaders());
        return IfMatch.retryingConflicts(() -> {
            List<McpServerView> others = queries.ask(
                            new ListMcpServers(caller.tenantId(), new PageRequest(MOST_SERVERS, null)))
                    .data();
            if (others.stream().anyMatch(other -> other.name().equals(body.name()))) {
                throw InputChecks.taken("name");
            }
            InputChecks.requireRoom(others.size(), MOST_SERVERS, "MCP servers");
            McpServerId id = McpServerId.random();
            commands.send(new RegisterMcpServer(caller.stamp(), id, body.name(), settings, access));
            return get(caller, id.value());
        });
    }

    @GetMapping
    @Requires(value = Scope.MCP_SERVERS_LIST, tenantWide = true)
    Page<McpServerView> list(TenantKey caller, Paging query) {
        return queries.ask(new ListMcpServers(caller.tenantId(), query.page()));
    }

    @GetMapping("/{id}")
    @Requires(value = Scope.MCP_SERVERS_READ, tenantWide = true)
    McpServerView get(TenantKey caller, @PathVariable String id) {
        return queries.ask(new GetMcpServer(caller.tenantId(), id));
    }

    @GetMapping("/{id}/tools")
    @Requires(value = Scope.MCP_SERVERS_READ, tenantWide = true)
    ToolListing.Listed listTools(TenantKey caller, @PathVariable String id) {
        return tools.list(caller.tenantId(), List.of(get(caller, id).toolPrefix() + "*"));
    }

    @PatchMapping("/{id}")
    @Requires(value = Scope.MCP_SERVERS_UPDATE, tenantWide = true)
    McpServerView change(TenantKey caller, @PathVariable String id, IfMatch ifMatch, McpServerBodies.Change body) {
        ifMatch.edit(
                () -> get(caller, id),
                current -> commands.send(new UpdateMcpServer(
                        caller.stamp(),
                        current.id(),
                        current.version(),
                        checked(current.name(), body.options().applyTo(current.settings())),
                        changedAccess(caller, current, body))));
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(value = Scope.MCP_SERVERS_DELETE, tenantWide = true)
    void delete(TenantKey caller, @PathVariable String id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> get(caller, id),
                current -> commands.send(new RemoveMcpServer(caller.stamp(), current.id(), current.version())));
    }

    private @Nullable McpAccess changedAccess(TenantKey caller, McpServerView server, McpServerBodies.Change body) {
        if (body.url() == null && !body.signIn().isGiven()) {
            return null;
        }
        McpAccess saved = McpAccess.from(vault.open(
                McpAccess.refOf(caller.tenantId(), server.id(), server.access().secretVersion())));
        Secret url = body.url() == null ? saved.url() : reachable(body.url());
        if (!body.signIn().isGiven()
                && !saved.headers().isEmpty()
                && !WebUrls.destinationOf(url.reveal())
                        .equals(WebUrls.destinationOf(saved.url().reveal()))) {
            throw Refusal.invalid("api_key", "is required, or headers, when url changes");
        }
        McpAccess changed =
                new McpAccess(url, body.signIn().isGiven() ? body.signIn().toHeaders() : saved.headers());
        return changed.toSecret().reveal().equals(saved.toSecret().reveal()) ? null : changed;
    }

    private Secret reachable(String url) {
        if (url.matches(".*/\\.\\.\\.([/?].*)?")) {
            throw Refusal.invalid("url", "has ... where a view hides a part of the path; give the whole URL");
        }
        InputChecks.requireNoFault("url", web.faultOf(url));
        return new Secret(url);
    }

    private McpServerSettings checked(String name, McpServerSettings settings) {
        for (McpServerSettings.ArgumentRule rule : settings.argumentRules()) {
            String field = "argument_rules[" + settings.argumentRules().indexOf(rule) + "].";
            if (rule.tool().startsWith(name + McpServerView.SEPARATOR)) {
                throw Refusal.invalid(
                        field + "tool",
                        "must be the tool's name on the server, without " + name + McpServerView.SEPARATOR);
            }
            schemas.requireSound(field + "schema", rule.schema());
        }
        return settings;
    }
}
