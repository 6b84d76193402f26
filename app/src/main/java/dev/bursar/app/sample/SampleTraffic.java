package dev.bursar.app.sample;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyQuery.ListApiKeys;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.ledger.Call;
import dev.bursar.kernel.ledger.CallStatus;
import dev.bursar.kernel.ledger.Charge;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerCommand;
import dev.bursar.kernel.ledger.LedgerCommand.ReleaseUsage;
import dev.bursar.kernel.ledger.LedgerCommand.ReserveUsage;
import dev.bursar.kernel.ledger.LedgerCommand.SettleUsage;
import dev.bursar.kernel.ledger.LedgerGateway;
import dev.bursar.kernel.ledger.LedgerReply;
import dev.bursar.kernel.ledger.LimitRule;
import dev.bursar.kernel.ledger.Outcome;
import dev.bursar.kernel.ledger.Share;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.Ids;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.money.Rates;
import dev.bursar.kernel.money.TokenUsage;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenantSetup;
import dev.bursar.kernel.tenant.TenantSetup;
import dev.bursar.kernel.trace.TraceContext;
import java.time.Clock;
import java.time.DayOfWeek;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Made-up calls, booked through the ledger against the limits that stand at the time. Each has the metadata {@code sample: true}. */
final class SampleTraffic {
    static final TenantId TENANT = new TenantId("ten_default");

    private static final List<Habit> HABITS = List.of(
            new Habit("support-bot", "fast", "answer-ticket", 2.4, 3_000, 350),
            new Habit("support-bot", "smart", "escalation", 0.5, 9_000, 700),
            new Habit("code-review", "writer", "review", 0.9, 24_000, 1_200),
            new Habit("search-index", "fast", "summarise", 1.2, 12_000, 200),
            new Habit("notebooks", "long-context", "analysis", 0.4, 70_000, 1_500));

    private final Random random = new Random(1);
    private final LedgerGateway ledger;
    private final Queries queries;
    private final Clock clock;

    /** @param calls in a step, on average */
    private record Habit(String key, String model, String feature, double calls, int inputTokens, int outputTokens) {}

    SampleTraffic(LedgerGateway ledger, Queries queries, Clock clock) {
        this.ledger = ledger;
        this.queries = queries;
        this.clock = clock;
    }

    /** One step's calls. There are more in the afternoon, and fewer at weekends. */
    void book() {
        TenantSetup setup = queries.ask(new GetTenantSetup(TENANT));
        List<ApiKeyView> keys = Page.all(page -> queries.ask(new ListApiKeys(TENANT, Owner.TENANT, false, page)))
                .toList();
        OffsetDateTime now = clock.instant().atOffset(ZoneOffset.UTC);
        double busyness = (1.2 - Math.cos((now.getHour() - 2) * Math.PI / 12))
                * (now.getDayOfWeek().compareTo(DayOfWeek.FRIDAY) > 0 ? 0.35 : 1);
        List<CompletableFuture<LedgerReply>> booked = new ArrayList<>();
        for (Habit habit : HABITS) {
            String traceId = Ids.next("sample");
            long calls = Math.round(habit.calls() * busyness * 2 * random.nextDouble());
            keys.stream()
                    .filter(key ->
                            key.settings().name().equals(habit.key()) && key.status() == ApiKeyView.Status.ACTIVE)
                    .forEach(key -> LongStream.range(0, calls)
                            .forEach(index -> booked.add(book(
                                    setup,
                                    key,
                                    habit,
                                    new TraceContext(
                                            traceId,
                                            "step-" + index,
                                            index == 0 ? null : "step-0",
                                            habit.feature())))));
        }
        booked.forEach(Causes::join);
    }

    private CompletableFuture<LedgerReply> book(TenantSetup setup, ApiKeyView key, Habit habit, TraceContext trace) {
        ModelView model = first(setup.models(), found -> found.settings().name().equals(habit.model()));
        CredentialView credential = first(
                setup.credentials(), found -> found.id().equals(model.settings().credentialId()));
        Destination destination = new Destination(
                credential.provider(),
                model.settings().upstreamModel(),
                model.id(),
                credential.id(),
                credential.key().keyVersion(),
                false);
        Call call = new Call(
                key.id(),
                key.owner().workspaceId(),
                null,
                null,
                "chat.completions",
                habit.model(),
                true,
                habit.feature(),
                new Labels(Map.of("sample", "true", "customer", "customer-" + (1 + random.nextInt(8)))),
                null,
                null,
                trace,
                null,
                null);

        TokenUsage usage = TokenUsage.of(around(habit.inputTokens()), around(habit.outputTokens()));
        Rates rates = requireNonNull(model.settings().pricing()).ratesFor(usage, null);
        Charge charge = new Charge(usage, rates, rates.costOf(usage), false, null, null, null);
        Stamp stamp = new Stamp(TENANT, Actor.of(key.id()), RequestId.random(), clock.instant());
        Outcome failed = Outcome.plain(CallStatus.FAILED, 502, ErrorCode.PROVIDER_ERROR.wireName(), around(400));
        Outcome answered = Outcome.plain(CallStatus.SUCCEEDED, 200, null, around(300) + 4 * usage.output());
        LedgerCommand ending = random.nextInt(70) == 0
                ? new ReleaseUsage(stamp, destination, failed, List.of(), Set.of())
                : new SettleUsage(stamp, destination, answered, charge, List.of(), Set.of());
        return ledger.send(new ReserveUsage(
                        stamp, call, destination, charge.amounts(), limitsOf(key, setup), Share.ALL, null))
                .thenCompose(held -> ledger.send(ending));
    }

    private static List<LimitRule> limitsOf(ApiKeyView key, TenantSetup setup) {
        List<String> owners = Stream.of(TENANT, key.id(), key.owner().workspaceId())
                .map(String::valueOf)
                .toList();
        return setup.limits().stream()
                .filter(limit -> !limit.kind().isPolicy()
                        && limit.settings().models() == null
                        && owners.contains(limit.settings().ownerId()))
                .map(limit -> limit.ruleFor(null))
                .toList();
    }

    private static <T> T first(List<T> all, Predicate<T> wanted) {
        return all.stream().filter(wanted).findFirst().orElseThrow();
    }

    private long around(int usual) {
        return Math.round(usual * Math.exp(random.nextGaussian() / 2));
    }
}
