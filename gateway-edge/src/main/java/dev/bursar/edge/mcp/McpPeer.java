package dev.bursar.edge.mcp;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.memory.Lease;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** One caller's dealings with one server. A link that fails is given up, and the next request makes another. */
final class McpPeer {
    private static final Pattern TOOL_NAME = Pattern.compile("[\\w.-]{1,128}");
    private static final Duration LIST_LIFETIME = Duration.ofSeconds(30);
    private static final Duration SHORTEST_LIST_LIFETIME = Duration.ofSeconds(1);
    private static final int MOST_PAGES = 20;
    private static final int MOST_TOOLS = 1_000;

    private final Function<Runnable, Mono<McpLink>> connect;
    private final Duration timeout;
    private final Clock clock;
    private final AtomicReference<@Nullable SharedLink> current = new AtomicReference<>();
    private final AtomicReference<@Nullable Listing> listing = new AtomicReference<>();
    private final Supplier<Lease> memory;

    private record Listing(Map<String, ObjectNode> tools, Instant at, Lease memory) {}

    /** A link is closed only when the requests that are still on it have ended. */
    private record SharedLink(Mono<McpLink> link, AtomicInteger users) {
        void release() {
            if (users.decrementAndGet() == 0) {
                link.subscribe(McpLink::close, neverOpened -> {});
            }
        }
    }

    /** @param connect takes what to run when the server says that its tools have changed */
    McpPeer(Function<Runnable, Mono<McpLink>> connect, Supplier<Lease> memory, Duration timeout, Clock clock) {
        this.memory = memory;
        this.connect = connect;
        this.timeout = timeout;
        this.clock = clock;
    }

    /** By their names on the server. */
    Mono<Map<String, ObjectNode>> tools() {
        return toolsNoOlderThan(LIST_LIFETIME);
    }

    /** Empty if the server has no such tool, even on a second look. */
    Mono<ObjectNode> tool(String name) {
        return tools().mapNotNull(all -> all.get(name))
                .switchIfEmpty(toolsNoOlderThan(SHORTEST_LIST_LIFETIME).mapNotNull(all -> all.get(name)));
    }

    Mono<JsonNode> call(ObjectNode definition, ObjectNode arguments) {
        return request(link -> link.callTool(definition, arguments));
    }

    void forgetStaleTools() {
        Listing known = listing.get();
        if (known != null && known.at().plus(LIST_LIFETIME).isBefore(clock.instant())) {
            remember(null);
        }
    }

    private void remember(@Nullable Listing latest) {
        Optional.ofNullable(listing.getAndSet(latest))
                .ifPresent(old -> old.memory().close());
    }

    void close() {
        remember(null);
        Optional.ofNullable(current.getAndSet(null)).ifPresent(SharedLink::release);
    }

    private Mono<Map<String, ObjectNode>> toolsNoOlderThan(Duration age) {
        return Mono.defer(() -> {
            Listing known = listing.get();
            if (known != null && known.at().plus(age).isAfter(clock.instant())) {
                return Mono.just(known.tools());
            }
            Lease listed = memory.get();
            return request(link -> link.listTools(null)
                            .expand(page -> Mono.justOrEmpty(
                                            page.path("nextCursor").stringValueOpt())
                                    .flatMap(link::listTools))
                            .take(MOST_PAGES)
                            .concatMapIterable(page -> page.path("tools"))
                            .ofType(ObjectNode.class)
                            .filter(tool -> TOOL_NAME
                                            .matcher(tool.path("name").stringValue(""))
                                            .matches()
                                    && tool.path("inputSchema").isObject())
                            .take(MOST_TOOLS)
                            .doOnNext(tool -> listed.take(Trees.sizeOf(tool)))
                            .collectMap(tool -> tool.path("name").asString(), tool -> tool, LinkedHashMap::new))
                    .onErrorMap(McpLink.ServerError.class, error -> McpHttp.fault("refused to list its tools"))
                    .doOnNext(tools -> remember(new Listing(tools, clock.instant(), listed)))
                    .doOnError(failure -> listed.close())
                    .doOnCancel(listed::close);
        });
    }

    /** Only a request that the server did not take is sent again, since a tool may not be safe to run twice. */
    private <T> Mono<T> request(Function<McpLink, Mono<T>> work) {
        Mono<T> once = Mono.using(
                this::lease,
                lease -> lease.link().flatMap(work).timeout(timeout).doOnError(failure -> {
                    if (!(failure instanceof McpLink.ServerError) && current.compareAndSet(lease, null)) {
                        remember(null);
                        lease.release();
                    }
                }),
                SharedLink::release);
        return once.onErrorResume(
                        failure ->
                                Causes.find(failure, McpHttp.SessionLost.class).isPresent(),
                        lost -> once)
                .onErrorMap(failure -> !(failure instanceof McpLink.ServerError), this::described);
    }

    private SharedLink lease() {
        SharedLink lease = requireNonNull(current.updateAndGet(known -> known != null ? known : newLease()));
        return lease.users().getAndUpdate(users -> users == 0 ? 0 : users + 1) == 0 ? lease() : lease;
    }

    /** Connecting can fail after all who waited have left, and the next request must not find that failure. */
    private SharedLink newLease() {
        AtomicInteger users = new AtomicInteger(1);
        return new SharedLink(
                connect.apply(() -> remember(null))
                        .doOnError(failure -> current.updateAndGet(
                                known -> known != null && known.users().equals(users) ? null : known))
                        .cache(),
                users);
    }

    private Refusal described(Throwable failure) {
        return Causes.find(failure, Refusal.class)
                .orElseGet(() -> Causes.find(failure, TimeoutException.class).isPresent()
                        ? new Refusal(
                                ErrorCode.PROVIDER_TIMEOUT,
                                "The MCP server did not answer within " + timeout.toMillis() + " ms.")
                        : McpHttp.fault("does not follow the protocol, or is not at this URL"));
    }
}
