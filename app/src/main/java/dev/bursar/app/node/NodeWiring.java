package dev.bursar.app.node;

import dev.bursar.axonserver.EventStoreWiring;
import dev.bursar.axonserver.MessagingWiring;
import dev.bursar.command.CommandSideWiring;
import dev.bursar.control.ControlPlaneWiring;
import dev.bursar.edge.EdgeWiring;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.query.QuerySideWiring;
import java.time.Clock;
import java.util.List;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.webmvc.autoconfigure.error.ErrorMvcAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration(exclude = ErrorMvcAutoConfiguration.class)
@Import({
    MetricsWiring.class,
    EventStoreWiring.class,
    MessagingWiring.class,
    CommandSideWiring.class,
    QuerySideWiring.class,
    EdgeWiring.class,
    ControlPlaneWiring.class
})
class NodeWiring {
    @Bean
    NodePart firstStart(Settings settings, Commands commands, Queries queries, Clock clock) {
        return new FirstStart(settings.dataDir(), commands, queries, clock);
    }

    @Bean
    NodeParts nodeParts(List<NodePart> parts) {
        return new NodeParts(parts);
    }
}
