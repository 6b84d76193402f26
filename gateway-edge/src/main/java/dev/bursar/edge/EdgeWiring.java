package dev.bursar.edge;

import dev.bursar.edge.access.Authenticator;
import dev.bursar.edge.access.Directory;
import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.call.CallPipeline;
import dev.bursar.edge.openai.OpenAiEndpoints;
import dev.bursar.edge.provider.AddressGuard;
import dev.bursar.edge.provider.CredentialChecks;
import dev.bursar.edge.provider.HttpTransport;
import dev.bursar.edge.provider.ProviderCatalogue;
import dev.bursar.edge.server.Capacity;
import dev.bursar.edge.server.EdgeAddress;
import dev.bursar.edge.server.EdgeHandler;
import dev.bursar.edge.server.EdgeServer;
import dev.bursar.kernel.credential.Providers;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.Role;
import dev.bursar.kernel.node.Roles;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.tenant.ChangeFeed;
import java.time.Clock;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import reactor.netty.resources.LoopResources;

@Configuration(proxyBeanMethods = false)
public class EdgeWiring {
    /** One set of loops serves clients and providers, so a call normally stays on one thread. */
    @Bean(destroyMethod = "dispose")
    LoopResources eventLoops() {
        return LoopResources.create("edge", Runtime.getRuntime().availableProcessors(), true);
    }

    @Bean
    ProviderCatalogue providerCatalogue() {
        return new ProviderCatalogue();
    }

    @Bean
    HttpTransport httpTransport(AddressGuard guard, LoopResources loops) {
        return new HttpTransport(guard, loops);
    }

    @Bean
    Providers providers(ProviderCatalogue catalogue, AddressGuard guard, HttpTransport http) {
        return new CredentialChecks(catalogue, guard, http);
    }

    @Bean
    Lookups lookups() {
        return new Lookups();
    }

    @Bean
    Directory directory(Queries queries, ChangeFeed changes, Lookups lookups, ProviderCatalogue providers) {
        Directory directory = new Directory(queries, changes, lookups, providers);
        changes.subscribe(directory);
        return directory;
    }

    @Bean
    CallPipeline callPipeline(
            Directory directory,
            Lookups lookups,
            SecretReader vault,
            LedgerGateway ledger,
            HttpTransport http,
            Clock clock) {
        return new CallPipeline(directory, lookups, vault, ledger, http, clock);
    }

    @Bean
    @Nullable
    EdgeServer edgeServer(
            Roles roles,
            EdgeAddress address,
            CallPipeline calls,
            Directory directory,
            HttpTransport http,
            LoopResources loops,
            Clock clock) {
        if (!roles.include(Role.EDGE)) {
            return null;
        }
        Capacity capacity = new Capacity();
        EdgeHandler handler =
                new EdgeHandler(OpenAiEndpoints.all(calls), new Authenticator(directory, clock), capacity);
        return new EdgeServer(address, handler, capacity, http, loops);
    }
}
