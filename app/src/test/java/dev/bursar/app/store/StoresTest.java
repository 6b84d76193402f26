package dev.bursar.app.store;

import dev.bursar.app.support.FakeAxonServer;
import dev.bursar.app.support.OwnDatabase;
import dev.bursar.axonserver.eventstore.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.condition.EnabledIf;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;

class StoresTest {
    private static final String WITH_DOCKER = "dev.bursar.app.store.StoresTest#hasDocker";

    static boolean hasDocker() {
        return Files.isWritable(Path.of("/var/run/docker.sock"));
    }

    @Nested
    class EmbeddedPostgresql extends StoreContract {
        @Override
        Store open() {
            return onPostgres(OwnDatabase.create().url());
        }
    }

    @Nested
    class FakeOfAxonServer extends StoreContract {
        @Override
        Store open() {
            return onAxonServer(keep(new FakeAxonServer()).variables());
        }
    }

    @Nested
    @EnabledIf(WITH_DOCKER)
    class PostgresqlImage extends StoreContract {
        @Override
        Store open() {
            GenericContainer<?> server = keep(new GenericContainer<>("postgres:17")
                    .withEnv("POSTGRES_PASSWORD", "dummy")
                    .withExposedPorts(5432)
                    .waitingFor(Wait.forLogMessage(".*ready to accept connections.*\\s", 2)));
            server.start();
            return onPostgres(
                    "postgresql://postgres:dummy@" + server.getHost() + ":" + server.getMappedPort(5432) + "/postgres");
        }
    }

    @Nested
    @EnabledIf(WITH_DOCKER)
    class AxonServerImage extends StoreContract {
        @Override
        Store open() {
            GenericContainer<?> server = keep(new GenericContainer<>("axoniq/axonserver")
                    .withEnv("AXONIQ_AXONSERVER_STANDALONE", "true")
                    .withExposedPorts(8024, 8124)
                    .waitingFor(Wait.forHttp("/v1/public/context")
                            .forPort(8024)
                            .forResponsePredicate(contexts -> contexts.contains("default"))
                            .withStartupTimeout(Duration.ofSeconds(100))));
            server.start();
            return onAxonServer(
                    Map.of("BURSAR_AXON_SERVER", "grpc://" + server.getHost() + ":" + server.getMappedPort(8124)));
        }
    }
}
