package dev.bursar.app.node;

import dev.bursar.kernel.node.NodePart;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import org.springframework.context.SmartLifecycle;

/** Runs the modules' {@link NodePart}s within Spring's lifecycle: started before Tomcat takes requests, stopped after. */
final class NodeParts implements SmartLifecycle {
    private final List<NodePart> parts;
    private final Deque<NodePart> running = new ArrayDeque<>();

    NodeParts(List<NodePart> parts) {
        this.parts =
                parts.stream().sorted(Comparator.comparing(NodePart::stage)).toList();
    }

    @Override
    public void start() {
        try {
            for (NodePart part : parts) {
                part.start();
                running.push(part);
            }
        } catch (RuntimeException failure) {
            stop();
            throw failure;
        }
    }

    @Override
    public void stop() {
        while (!running.isEmpty()) {
            try {
                running.pop().stop();
            } catch (InterruptedException interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    @Override
    public boolean isRunning() {
        return !running.isEmpty();
    }

    @Override
    public int getPhase() {
        return 0;
    }
}
