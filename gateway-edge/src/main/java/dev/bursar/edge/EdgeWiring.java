package dev.bursar.edge;

import dev.bursar.edge.access.AccessWiring;
import dev.bursar.edge.access.Admission;
import dev.bursar.edge.access.Directory;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.api.Endpoints;
import dev.bursar.edge.cache.AnswerCache;
import dev.bursar.edge.call.CallPipeline;
import dev.bursar.edge.call.CallServices;
import dev.bursar.edge.call.KeyReports;
import dev.bursar.edge.call.ProviderCalls;
import dev.bursar.edge.call.ProviderKeys;
import dev.bursar.edge.catalogue.Catalogue;
import dev.bursar.edge.chat.ChatCalls;
import dev.bursar.edge.guardrail.LinearPatterns;
import dev.bursar.edge.guardrail.Scanners;
import dev.bursar.edge.mcp.McpEndpoint;
import dev.bursar.edge.mcp.ToolCalls;
import dev.bursar.edge.mcp.ToolWiring;
import dev.bursar.edge.memory.MemoryAccount;
import dev.bursar.edge.metering.Holds;
import dev.bursar.edge.prompt.MustacheTemplates;
import dev.bursar.edge.prompt.PromptEndpoints;
import dev.bursar.edge.provider.AddressGuard;
import dev.bursar.edge.provider.Addressing;
import dev.bursar.edge.provider.CredentialChecks;
import dev.bursar.edge.provider.GuardedWeb;
import dev.bursar.edge.provider.HttpTransport;
import dev.bursar.edge.provider.KeyProbe;
import dev.bursar.edge.responses.ResponseStorage;
import dev.bursar.edge.responses.ResponsesEndpoints;
import dev.bursar.edge.routing.Cooldowns;
import dev.bursar.edge.routing.Explainer;
import dev.bursar.edge.server.Capacity;
import dev.bursar.edge.server.EdgeAddress;
import dev.bursar.edge.server.EdgeHandler;
import dev.bursar.edge.server.EdgeServer;
import dev.bursar.edge.server.NodeRoutes;
import dev.bursar.edge.server.Shutdown;
import dev.bursar.edge.telemetry.ContentCapture;
import dev.bursar.edge.telemetry.Telemetry;
import dev.bursar.edge.trace.TraceEndpoints;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.MetricsPage;
import dev.bursar.kernel.node.OperatorKey;
import dev.bursar.kernel.node.Readiness;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.prompt.PromptTemplates;
import dev.bursar.kernel.reference.SecretManagers;
import dev.bursar.kernel.routing.RouteExplainer;
import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.secret.LinkedDocuments;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.StorageLimit;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.web.TrustedCertificates;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import reactor.netty.resources.LoopResources;

@Configuration(proxyBeanMethods = false)
@Import({AccessWiring.class, ToolWiring.class})
public class EdgeWiring {
    /** One set of loops serves clients and providers, so a call normally stays on one thread. */
    @Bean(destroyMethod = "dispose")
    LoopResources eventLoops() {
        return LoopResources.create("edge", Runtime.getRuntime().availableProcessors(), true);
    }

    @Bean
    HttpTransport httpTransport(AddressGuard guard, LoopResources loops, TrustedCertificates trust) {
        return new HttpTransport(guard, loops, trust);
    }

    @Bean
    GuardedWeb web(AddressGuard guard, HttpTransport http) {
        return new GuardedWeb(guard, http);
    }

    @Bean
    Addressing addressing(HttpTransport http, Clock clock) {
        return new Addressing(http, clock);
    }

    @Bean
    KeyProbe keyProbe(Addressing addressing, HttpTransport http) {
        return new KeyProbe(addressing, http);
    }

    @Bean
    Providers providers(Catalogue catalogue, AddressGuard guard, KeyProbe probe) {
        return new CredentialChecks(catalogue, guard, probe);
    }

    @Bean
    @Primary
    Lookups lookups() {
        return Lookups.withPriority("edge-lookup", 4);
    }

    @Bean
    Lookups keyReporting() {
        return new Lookups("edge-report");
    }

    @Bean
    Lookups traceWriting() {
        return new Lookups("edge-trace");
    }

    @Bean
    ContentCapture capture(Documents documents, MemoryAccount memory, MeterRegistry meters, Clock clock) {
        return new ContentCapture(documents, memory, meters, clock);
    }

    @Bean
    Telemetry telemetry(
            ContentCapture capture, Variables variables, MemoryAccount memory, MeterRegistry meters, Clock clock) {
        return new Telemetry(capture, variables, memory, meters, clock);
    }

    @Bean
    TraceEndpoints traceEndpoints(
            Commands commands, @Qualifier("traceWriting") Lookups lookups, ContentCapture capture, Clock clock) {
        return new TraceEndpoints(commands, lookups, capture, clock);
    }

    @Bean
    NodeRoutes nodeRoutes(
            ChangeFeed store,
            Readiness commits,
            Roles roles,
            OperatorKey operatorKey,
            MetricsPage metrics,
            Lookups lookups) {
        return new NodeRoutes(store, commits, roles, operatorKey, metrics, lookups);
    }

    @Bean
    ProviderCalls providerCalls(
            Addressing addressing,
            HttpTransport http,
            Commands commands,
            @Qualifier("keyReporting") Lookups lookups,
            KeyProbe probe,
            SecretManagers managers,
            Clock clock) {
        return new ProviderCalls(addressing, http, new KeyReports(commands, lookups, probe, managers, clock));
    }

    @Bean
    Cooldowns cooldowns(Clock clock) {
        return new Cooldowns(clock);
    }

    @Bean
    LinearPatterns userPatterns() {
        return new LinearPatterns();
    }

    @Bean
    Scanners scanners(LinearPatterns patterns, GuardedWeb web, SecretReader vault, Lookups lookups, Clock clock) {
        return new Scanners(patterns, web, vault, lookups, clock);
    }

    @Bean
    RouteExplainer explainer(Directory directory, Cooldowns cooldowns, Queries queries, Clock clock) {
        return new Explainer(directory, cooldowns, queries, clock);
    }

    @Bean
    ProviderKeys providerKeys(Directory directory, Lookups lookups, SecretReader vault, SecretManagers managers) {
        return new ProviderKeys(directory, lookups, vault, managers);
    }

    @Bean
    Holds holds(LedgerGateway ledger, Variables variables, Clock clock) {
        return new Holds(ledger, variables, clock);
    }

    @Bean
    Shutdown shutdown(Variables variables) {
        return new Shutdown(variables);
    }

    @Bean
    CallServices callServices(
            Admission admission,
            ProviderKeys keys,
            Holds holds,
            Shutdown shutdown,
            ProviderCalls providers,
            Cooldowns cooldowns,
            Scanners scanners,
            AnswerCache cache,
            Telemetry telemetry,
            Clock clock) {
        return new CallServices(
                admission,
                keys,
                holds,
                shutdown,
                providers,
                cooldowns,
                scanners,
                cache,
                telemetry,
                new Throttle<>(600, Duration.ofMinutes(1), clock),
                clock);
    }

    @Bean
    PromptTemplates templates() {
        return new MustacheTemplates();
    }

    @Bean
    ResponseStorage responseStorage(LinkedDocuments documents, Variables variables) {
        return new ResponseStorage(documents, StorageLimit.of(variables));
    }

    @Bean
    Endpoints endpoints(
            CallServices services,
            Directory directory,
            ResponseStorage responses,
            TraceEndpoints traces,
            ToolCalls tools,
            Admission admission,
            PromptTemplates templates) {
        CallPipeline calls = new CallPipeline(services);
        ChatCalls chat = new ChatCalls(calls, tools, tools.schemas(), admission);
        return new Endpoints(
                calls,
                chat,
                new ResponsesEndpoints(calls, services.keys(), services.providers(), responses),
                traces,
                new PromptEndpoints(directory, templates, chat),
                new McpEndpoint(tools));
    }

    @Bean
    MemoryAccount memoryAccount(MeterRegistry meters) {
        MemoryAccount account = MemoryAccount.ofHalfTheHeap();
        meters.gauge("bursar.memory.used.bytes", account, MemoryAccount::used);
        meters.gauge("bursar.memory.limit.bytes", account, MemoryAccount::limit);
        return account;
    }

    @Bean
    AnswerCache answerCache(MemoryAccount memory, Clock clock) {
        return new AnswerCache(memory, clock);
    }

    @Bean
    Capacity capacity(Variables variables, MemoryAccount memory) {
        return new Capacity(variables, memory);
    }

    @Bean
    @Nullable
    EdgeServer edgeServer(
            Roles roles,
            Capacity capacity,
            EdgeAddress address,
            Endpoints endpoints,
            Admission admission,
            NodeRoutes nodeRoutes,
            MeterRegistry meters,
            Shutdown shutdown,
            HttpTransport http,
            LoopResources loops) {
        if (!roles.include(Role.EDGE)) {
            return null;
        }

        EdgeHandler handler =
                new EdgeHandler(endpoints.all(), Endpoints::protocolOf, admission, capacity, nodeRoutes, meters);
        return new EdgeServer(address, handler, capacity, shutdown, http, loops);
    }
}
