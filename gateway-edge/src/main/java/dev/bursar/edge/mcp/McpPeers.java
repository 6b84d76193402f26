package dev.bursar.edge.mcp;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.provider.Transport;
import dev.bursar.edge.server.Capacity;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.limit.Matching;
import dev.bursar.kernel.mcp.McpAccess;
import dev.bursar.kernel.mcp.McpServerId;
import dev.bursar.kernel.mcp.McpServerSettings;
import dev.bursar.kernel.mcp.McpServerView;
import dev.bursar.kernel.mcp.ToolListing;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The node's connections to MCP servers. Callers do not share one, since a server can keep state in a session. */
public final class McpPeers implements ToolListing, AutoCloseable {
    /** Longer than any call. */
    private static final Duration IDLE_LIFETIME = Duration.ofMinutes(10);

    private static final Duration LONGEST_LISTING = Duration.ofSeconds(5);
    private static final Duration LONGEST_CONNECT = Duration.ofSeconds(10);
    private static final int LEAST_MESSAGE_BYTES = 4 * 1024 * 1024;
    private static final Actor MANAGEMENT = new Actor("management");

    private final Transport http;
    private final SecretReader vault;
    private final Lookups lookups;
    private final Queries queries;
    private final Capacity capacity;
    private final Clock clock;
    private final Cache<Key, McpPeer> peers = Caffeine.newBuilder()
            .maximumSize(2_000)
            .expireAfterAccess(IDLE_LIFETIME)
            .executor(Runnable::run)
            .<Key, McpPeer>removalListener(
                    (key, peer, cause) -> requireNonNull(peer).close())
            .build();

    /** Without it, the stream of a server that was deleted would stay open until the cache is next used. */
    private final Disposable sweeping = Flux.interval(Duration.ofMinutes(1))
            .onBackpressureDrop()
            .subscribe(tick -> {
                peers.cleanUp();
                peers.asMap().values().forEach(McpPeer::forgetStaleTools);
            });

    private record Key(McpServerId server, long version, Actor caller) {}

    public McpPeers(
            Transport http, SecretReader vault, Lookups lookups, Queries queries, Capacity capacity, Clock clock) {
        this.capacity = capacity;
        this.http = http;
        this.vault = vault;
        this.lookups = lookups;
        this.queries = queries;
        this.clock = clock;
    }

    @Override
    public Listed list(TenantId tenantId, List<String> patterns) {
        return requireNonNull(offer(
                                tenantId,
                                MANAGEMENT,
                                queries.ask(new GetTenantSetup(tenantId)).mcpServers(),
                                List.of(patterns))
                        .block())
                .listed();
    }

    /** The tools that match a pattern in each list. Servers are asked at once, and one that fails hides only its own. */
    Mono<ToolOffer> offer(TenantId tenantId, Actor caller, List<McpServerView> servers, List<List<String>> patterns) {
        return Flux.fromIterable(servers)
                .filter(server ->
                        server.settings().enabled() && patterns.stream().allMatch(some -> mayMatch(some, server)))
                .flatMapSequential(server -> of(tenantId, caller, server)
                        .tools()
                        .timeout(
                                LONGEST_LISTING,
                                Mono.error(() -> McpHttp.fault("did not list its tools within 5 seconds")))
                        .map(tools -> ToolOffer.of(
                                server,
                                tools,
                                name -> patterns.stream().allMatch(some -> Matching.matches(some, List.of(name)))))
                        .onErrorResume(
                                Refusal.class,
                                refusal -> Mono.just(new ToolOffer(
                                        List.of(), List.of(new Unreachable(server.name(), refusal.detail()))))))
                .reduce(new ToolOffer(List.of(), List.of()), ToolOffer::plus);
    }

    McpPeer of(TenantId tenantId, Actor caller, McpServerView server) {
        return peers.get(new Key(server.id(), server.version(), caller), key -> {
            SecretRef ref =
                    McpAccess.refOf(tenantId, server.id(), server.access().secretVersion());
            Duration timeout = Duration.ofMillis(server.settings().timeoutMs());
            Requester requester = new Requester(tenantId, caller.value());
            // The exact size is checked on the result. On the wire it can be escaped and indented.
            McpHttp way = new McpHttp(
                    http,
                    () -> Mono.defer(() -> lookups.open(vault, ref, Schedulers.parallel()))
                            .map(McpAccess::from),
                    Math.max(LEAST_MESSAGE_BYTES, 2 * server.settings().maxResultBytes()),
                    capacity,
                    requester);
            return new McpPeer(
                    onToolsChanged -> connect(requester, way, server.settings().transport(), timeout, onToolsChanged),
                    () -> capacity.openLease(requester),
                    timeout,
                    clock);
        });
    }

    @Override
    public void close() {
        sweeping.dispose();
        peers.invalidateAll();
    }

    private Mono<McpLink> connect(
            Requester requester,
            McpHttp way,
            McpServerSettings.Transport kind,
            Duration timeout,
            Runnable onToolsChanged) {
        Duration later = timeout.plusSeconds(1);
        return Mono.fromFuture(
                        () -> lookups.start(
                                requester,
                                () -> new SessionLink(new SessionTransport(way, kind, later), later, onToolsChanged)),
                        true)
                .flatMap(SessionLink::initialize)
                .onErrorResume(
                        McpLink.ServerError.class,
                        refused -> Mono.fromFuture(() -> lookups.start(requester, () -> new StatelessLink(way, later)))
                                .flatMap(StatelessLink::discover))
                .timeout(LONGEST_CONNECT, Mono.error(() -> McpHttp.fault("did not open a session within 10 seconds")));
    }

    private static boolean mayMatch(List<String> patterns, McpServerView server) {
        return patterns.stream().anyMatch(pattern -> pattern.startsWith(server.toolPrefix()))
                || Matching.matches(patterns, List.of(server.toolPrefix()));
    }
}
