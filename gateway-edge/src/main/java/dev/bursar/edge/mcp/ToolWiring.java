package dev.bursar.edge.mcp;

import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.call.CallServices;
import dev.bursar.edge.guardrail.LinearPatterns;
import dev.bursar.edge.provider.HttpTransport;
import dev.bursar.edge.schema.SchemaChecks;
import dev.bursar.edge.server.Capacity;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.SecretReader;
import java.time.Clock;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
public class ToolWiring {
    @Bean
    SchemaChecks schemaChecks(LinearPatterns patterns) {
        return new SchemaChecks(patterns);
    }

    @Bean
    McpPeers mcpPeers(
            HttpTransport http, SecretReader vault, Lookups lookups, Queries queries, Capacity capacity, Clock clock) {
        return new McpPeers(http, vault, lookups, queries, capacity, clock);
    }

    @Bean
    ToolCalls toolCalls(McpPeers peers, SchemaChecks schemas, CallServices services) {
        return new ToolCalls(peers, schemas, services);
    }
}
