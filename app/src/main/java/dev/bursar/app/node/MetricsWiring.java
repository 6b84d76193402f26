package dev.bursar.app.node;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.node.MetricsPage;
import dev.bursar.kernel.node.Readiness;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.kernel.usage.UsageQuery.Census;
import dev.bursar.kernel.usage.UsageQuery.GetCensus;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.dao.DataAccessException;

@Configuration(proxyBeanMethods = false)
class MetricsWiring {
    @Bean
    PrometheusMeterRegistry meters() {
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        Stream.of(new JvmMemoryMetrics(), new ProcessorMetrics(), new UptimeMetrics())
                .forEach(binder -> binder.bindTo(meters));
        return meters;
    }

    @Bean
    MetricsPage metricsPage(
            PrometheusMeterRegistry meters,
            Queries queries,
            Projections projections,
            ChangeFeed store,
            Readiness commits) {
        return new StoreGauges(meters, queries, projections, store, commits);
    }

    /** Reads the gauges that describe the whole installation once per scrape. While the database is away they have no value, and the rest is still served. */
    private record StoreGauges(
            PrometheusMeterRegistry meters,
            Queries queries,
            Projections projections,
            ChangeFeed store,
            Readiness commits,
            Map<String, Double> values)
            implements MetricsPage {
        StoreGauges(
                PrometheusMeterRegistry meters,
                Queries queries,
                Projections projections,
                ChangeFeed store,
                Readiness commits) {
            this(meters, queries, projections, store, commits, new ConcurrentHashMap<>());
        }

        @Override
        public synchronized String scrape() {
            values.clear();
            try {
                store.requireConnected();
                Census census = queries.ask(new GetCensus());
                set(census.openHolds(), "bursar.open.holds");
                set(census.activeCredentials(), "bursar.credentials", "status", "active");
                set(census.invalidCredentials(), "bursar.credentials", "status", "invalid");
                for (Projections.State state : projections.list()) {
                    String[] tags = {"projection", state.name().wireName()};
                    set(state.lagEvents(), "bursar.projection.lag.events", tags);
                    set(state.rebuilding() ? 1 : 0, "bursar.projection.rebuilding", tags);
                    set(state.stoppedBy() == null ? 0 : 1, "bursar.projection.stopped", tags);
                    set(state.skipped().skippedEvents(), "bursar.projection.skipped.events", tags);
                }
                Causes.join(commits.check());
                set(1, "bursar.store.up");
            } catch (Refusal | DataAccessException outage) {
                set(0, "bursar.store.up");
            }
            return meters.scrape();
        }

        private void set(long value, String name, String... tags) {
            String key = name + List.of(tags);
            values.put(key, (double) value);
            if (meters.find(name).tags(tags).gauge() == null) {
                Gauge.builder(name, () -> values.getOrDefault(key, Double.NaN))
                        .tags(tags)
                        .register(meters);
            }
        }
    }
}
