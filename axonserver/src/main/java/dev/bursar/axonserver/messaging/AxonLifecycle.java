package dev.bursar.axonserver.messaging;

import dev.bursar.kernel.node.NodePart;
import org.axonframework.config.Configuration;

/** Starts Axon's handlers and processors with the node, and stops them with it. */
public record AxonLifecycle(Configuration axon) implements NodePart {
    @Override
    public Stage stage() {
        return Stage.MESSAGING;
    }

    @Override
    public void start() {
        axon.start();
    }

    @Override
    public void stop() {
        axon.shutdown();
    }
}
