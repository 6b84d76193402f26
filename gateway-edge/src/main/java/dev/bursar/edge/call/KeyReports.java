package dev.bursar.edge.call;

import static java.util.Objects.requireNonNull;

import dev.bursar.edge.access.Lookups;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.KeyProbe;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.credential.CredentialCommand.ReportKey;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.node.Throttle;
import dev.bursar.kernel.reference.ExternalKey;
import dev.bursar.kernel.reference.SecretManagers;
import dev.bursar.kernel.secret.SecretRef;
import java.time.Clock;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;

/** Tells a credential what its provider makes of its key. A call waits for this, but never fails because of it. */
public final class KeyReports {
    private static final Logger LOG = LoggerFactory.getLogger(KeyReports.class);

    private final Commands commands;
    private final Lookups lookups;
    private final KeyProbe probe;
    private final SecretManagers managers;
    private final Clock clock;
    private final Throttle<Report> repeats;

    private record Report(SecretRef key, ReportKey.Finding finding, boolean certain) {}

    public KeyReports(Commands commands, Lookups lookups, KeyProbe probe, SecretManagers managers, Clock clock) {
        this.commands = commands;
        this.lookups = lookups;
        this.probe = probe;
        this.managers = managers;
        this.clock = clock;
        this.repeats = new Throttle<>(3, Duration.ofMinutes(1), clock);
    }

    Mono<Void> accepted(Link link, Scheduler loop) {
        Route.Account account = link.route().account();
        return account != null
                        && account.isInvalid()
                        && repeats.admit(new Report(account.key(), ReportKey.Finding.ACCEPTED, true))
                ? send(link, account, ReportKey.Finding.ACCEPTED, loop)
                : Mono.empty();
    }

    /**
     * A 403 may be about one model, and a mapped key may just have been rotated in its manager. In both cases the
     * provider is asked about the key before it is marked.
     */
    Mono<Void> rejected(Link link, boolean certain, Scheduler loop) {
        Route.Account account = requireNonNull(link.route().account());
        ExternalKey external = account.external();
        if ((account.isInvalid() && external == null)
                || !repeats.admit(new Report(account.key(), ReportKey.Finding.REJECTED, certain))) {
            return Mono.empty();
        }
        Mono<ProviderKey> current = Mono.just(link.key());
        if (external != null) {
            managers.forget(external);
            current = Lookups.await(managers.fetch(external), loop).map(ProviderKey::new);
        }
        return current.filterWhen(key -> certain && key.isSameAs(link.key())
                        ? Mono.just(true)
                        : probe.ask(account.site(), key)
                                .map(verdict -> verdict.errorKind() == KeyCheck.ErrorKind.UNAUTHORIZED))
                .flatMap(key -> send(link, account, ReportKey.Finding.REJECTED, loop))
                .onErrorComplete()
                .publishOn(loop);
    }

    private Mono<Void> send(Link link, Route.Account account, ReportKey.Finding finding, Scheduler loop) {
        Stamp stamp = new Stamp(account.key().tenantId(), Actor.SYSTEM, link.requestId(), clock.instant());
        ReportKey report =
                new ReportKey(stamp, account.credential().id(), account.key().version(), finding);
        return lookups.run(
                        new Requester(
                                stamp.tenantId(), account.credential().id().value()),
                        () -> commands.send(report),
                        loop)
                .doOnError(
                        failure -> !(failure instanceof Refusal),
                        failure -> LOG.error("Could not report on a key", failure))
                .onErrorComplete();
    }
}
