package dev.bursar.axonserver.remote;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.node.Variables;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.axonframework.axonserver.connector.AxonServerConfiguration;
import org.axonframework.axonserver.connector.AxonServerConnectionManager;

/** A node's connection to Axon Server. */
public record AxonServerLink(AxonServerConfiguration configuration, AxonServerConnectionManager connections)
        implements AutoCloseable {
    private static final String VARIABLE = "BURSAR_AXON_SERVER";
    private static final Pattern ADDRESSES =
            Pattern.compile("(grpcs?)://([\\w.-]+:\\d{1,5}(?:,[\\w.-]+:\\d{1,5})*)(?:/([\\w-]+))?/?");
    private static final Duration LONGEST_CONNECT = Duration.ofSeconds(5);

    /** A ledger command keeps its thread until its commit, so this bounds a batch. */
    private static final int COMMAND_THREADS = 512;

    /** Room for the snapshot of the largest ledger. */
    private static final int MOST_MESSAGE_BYTES = 128 * 1024 * 1024;

    /** Empty unless the operator has named a server. */
    public static Optional<AxonServerLink> open(Variables variables) {
        return variables.get(VARIABLE).map(text -> connect(configurationOf(text, variables)));
    }

    /** Waits for something that the server does in its own time. */
    static boolean comesTrue(BooleanSupplier condition) {
        long deadline = System.nanoTime() + LONGEST_CONNECT.toNanos();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
        return true;
    }

    private static AxonServerConfiguration configurationOf(String text, Variables variables) {
        Matcher address = ADDRESSES.matcher(text);
        if (!address.matches()) {
            throw new StartupFailure(
                    VARIABLE
                            + " must be grpc://host:8124, or grpcs:// for TLS, with more hosts after commas and an optional /context.");
        }
        AxonServerConfiguration configuration = AxonServerConfiguration.builder()
                .servers(address.group(2))
                .context(requireNonNullElse(address.group(3), "default"))
                .componentName("bursar")
                .clientId(Ids.next("node"))
                .maxMessageSize(MOST_MESSAGE_BYTES)
                .forceReadFromLeader(true)
                .build();
        configuration.setCommandThreads(COMMAND_THREADS);
        configuration.setSslEnabled(address.group(1).equals("grpcs"));
        variables.get(VARIABLE + "_TOKEN").ifPresent(configuration::setToken);
        variables.get(VARIABLE + "_CA_FILE").ifPresent(configuration::setCertFile);
        return configuration;
    }

    private static AxonServerLink connect(AxonServerConfiguration configuration) {
        AxonServerLink link;
        try {
            link = new AxonServerLink(
                    configuration,
                    AxonServerConnectionManager.builder()
                            .axonServerConfiguration(configuration)
                            .build());
        } catch (IllegalArgumentException badCertificate) {
            throw new StartupFailure("Cannot read " + VARIABLE + "_CA_FILE as PEM certificates.", badCertificate);
        }
        if (!comesTrue(() -> link.connections.getConnection().isReady())) {
            link.close();
            throw new StartupFailure("Cannot connect to Axon Server at " + configuration.getServers()
                    + ". Check that it runs and has the context " + configuration.getContext() + ", and check "
                    + VARIABLE + ", its token and its certificate.");
        }
        return link;
    }

    @Override
    public void close() {
        connections.shutdown();
    }

    /** The configuration has the token. */
    @Override
    public String toString() {
        return "Axon Server at " + configuration.getServers();
    }
}
