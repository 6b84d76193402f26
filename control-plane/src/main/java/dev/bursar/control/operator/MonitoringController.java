package dev.bursar.control.operator;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.control.access.OperatorOnly;
import dev.bursar.kernel.audit.AuditKey;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.ledger.LedgerCommand.ExpireHolds;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.MetricsPage;
import dev.bursar.kernel.node.Readiness;
import dev.bursar.kernel.secret.MasterKeyRotation;
import dev.bursar.kernel.tenant.ChangeFeed;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.Projections;
import dev.bursar.kernel.usage.UsageQuery.Census;
import dev.bursar.kernel.usage.UsageQuery.GetCensus;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.HttpStatus;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
record MonitoringController(
        MetricsPage metrics,
        ChangeFeed store,
        Projections projections,
        Queries queries,
        LedgerGateway ledger,
        Readiness commits,
        AuditKey auditKey,
        MasterKeyRotation masterKey,
        Clock clock) {
    private static final Logger LOG = LoggerFactory.getLogger(MonitoringController.class);

    /** Several seconds of a node at full load. */
    private static final long MOST_LAG = 50_000;

    private static final long LEDGER_WAIT_SECONDS = 5;

    enum Status implements WireName {
        OK,
        DEGRADED,
        DOWN
    }

    record Part(Status status, String detail) {}

    record DeepHealth(Status status, Part database, Part ledger, Part credentials, Part projections) {}

    @GetMapping("/metrics")
    @OperatorOnly
    void metrics(HttpServletResponse response) throws IOException {
        response.setContentType(MetricsPage.CONTENT_TYPE);
        response.getOutputStream().write(metrics.scrape().getBytes(UTF_8));
    }

    @GetMapping("/v1/health/deep")
    @OperatorOnly
    DeepHealth deep(HttpServletResponse response) {
        Part database = check(() -> {
            store.requireConnected();
            return store.isLive()
                    ? new Part(Status.OK, "Connected.")
                    : new Part(Status.DEGRADED, "The change feed is silent, so caches are off.");
        });
        Supplier<Census> census = SingletonSupplier.of(() -> queries.ask(new GetCensus()));
        List<Part> others = Stream.<Supplier<Part>>of(
                        () -> checkLedger(census.get()), () -> checkCredentials(census.get()), this::checkProjections)
                .map(part -> database.status() == Status.DOWN ? database : check(part))
                .toList();
        Status worst = Stream.concat(Stream.of(database), others.stream())
                .map(Part::status)
                .max(Comparator.naturalOrder())
                .orElseThrow();
        response.setStatus(worst == Status.DOWN ? HttpStatus.SERVICE_UNAVAILABLE.value() : HttpStatus.OK.value());
        return new DeepHealth(worst, database, others.get(0), others.get(1), others.get(2));
    }

    /** The platform has no holds, so its command goes through a ledger and books nothing. */
    private Part checkLedger(Census census) {
        Causes.join(commits.check());
        Causes.join(ledger.send(new ExpireHolds(Stamp.system(TenantId.PLATFORM, clock.instant())))
                .copy()
                .orTimeout(LEDGER_WAIT_SECONDS, TimeUnit.SECONDS));
        return new Part(Status.OK, "It commits, and has " + census.openHolds() + " open holds.");
    }

    private Part checkCredentials(Census census) {
        masterKey.probe();
        auditKey.pair();
        return new Part(
                Status.OK,
                "The vault decrypts under generation %d of the master key. %d credentials are active, and %d invalid."
                        .formatted(
                                masterKey.progress().generation(),
                                census.activeCredentials(),
                                census.invalidCredentials()));
    }

    private Part checkProjections() {
        List<Projections.State> states = projections.list();
        boolean well = states.stream()
                .allMatch(state ->
                        state.lagEvents() <= MOST_LAG && faultsOf(state).isEmpty());
        return new Part(
                well ? Status.OK : Status.DEGRADED,
                states.stream()
                        .map(state -> state.name().wireName() + " is " + state.lagEvents() + " events behind"
                                + faultsOf(state) + ".")
                        .collect(Collectors.joining(" ")));
    }

    private static String faultsOf(Projections.State state) {
        return (state.stoppedBy() == null ? "" : ", and has stopped (" + state.stoppedBy() + ")")
                + (state.skipped().skippedEvents() == 0
                        ? ""
                        : ", and has skipped %d (%s)"
                                .formatted(
                                        state.skipped().skippedEvents(),
                                        state.skipped().firstSkipped()))
                + (state.rebuild() == null || state.rebuild().error() == null ? "" : ", and its last rebuild failed");
    }

    private static Part check(Supplier<Part> part) {
        try {
            return part.get();
        } catch (Refusal refusal) {
            return new Part(Status.DOWN, refusal.detail());
        } catch (RuntimeException failure) {
            LOG.warn("A health check failed", failure);
            return new Part(Status.DOWN, "The check failed. Bursar's log has the cause.");
        }
    }
}
