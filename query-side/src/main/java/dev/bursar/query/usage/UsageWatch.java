package dev.bursar.query.usage;

import dev.bursar.kernel.node.ScheduledJob;
import dev.bursar.query.rebuild.ProjectionStops;
import java.util.Optional;
import org.axonframework.config.Configuration;
import org.axonframework.config.Configurer;
import org.axonframework.config.ConfigurerModule;
import org.axonframework.eventhandling.EventTrackerStatus;
import org.axonframework.eventhandling.TrackingEventProcessor;
import org.jspecify.annotations.Nullable;

/** Reports what stops the usage projection's processor, in its handler or in the stream of either event store. */
public final class UsageWatch implements ScheduledJob, ConfigurerModule {

    private final UsageProjection projection;
    private final ProjectionStops stops;
    private volatile @Nullable Configuration axon;

    public UsageWatch(UsageProjection projection, ProjectionStops stops) {
        this.projection = projection;
        this.stops = stops;
    }

    @Override
    public void configureModule(Configurer configurer) {
        configurer.onInitialize(initialized -> axon = initialized);
    }

    @Override
    public void run() {
        Optional.ofNullable(axon)
                .flatMap(running -> running.eventProcessingConfiguration()
                        .eventProcessor(UsageProjection.NAME, TrackingEventProcessor.class))
                .ifPresent(this::check);
    }

    private void check(TrackingEventProcessor processor) {
        processor.processingStatus().values().stream()
                .filter(EventTrackerStatus::isErrorState)
                .forEach(status -> stops.record(projection, status.getError()));
        // Axon retries after an exception, but not after an Error such as a lack of memory.
        if (processor.isError()) {
            stops.record(projection, new IllegalStateException("Its thread died. The worker's log has the cause."));
            processor.start();
        }
    }
}
