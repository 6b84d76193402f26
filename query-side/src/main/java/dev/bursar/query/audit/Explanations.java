package dev.bursar.query.audit;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.audit.AuditQuery.ExplainCall;
import dev.bursar.kernel.audit.CallExplanation;
import dev.bursar.kernel.audit.ResourceType;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.ledger.CounterKey;
import dev.bursar.kernel.ledger.Destination;
import dev.bursar.kernel.ledger.LedgerEvent.UsageBooked;
import dev.bursar.kernel.ledger.Posting;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.UsageQuery.Narrowing;
import dev.bursar.kernel.usage.UsageRecord;
import dev.bursar.query.usage.UsageRecords;
import java.time.Instant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.axonframework.queryhandling.QueryHandler;

public record Explanations(UsageRecords records, PastStates past) {
    @QueryHandler
    CallExplanation answer(ExplainCall query) {
        TenantId tenantId = query.within().tenantId();
        UsageRecords.Sourced found = records
                .callsWithEvents(
                        query.within(), new Narrowing(query.requestId(), null, null, null), new PageRequest(1, null))
                .data()
                .stream()
                .findFirst()
                .orElseThrow(() -> Refusal.notFound("request"));
        UsageRecord call = found.record();
        List<UsageBooked> events = found.events();
        Instant endedAt = events.isEmpty()
                ? call.at()
                : events.get(events.size() - 1).stamp().at();
        Destination destination = call.destination();
        return new CallExplanation(
                call,
                Optional.ofNullable(call.call().apiKeyId())
                        .flatMap(id ->
                                past.find(tenantId, ResourceType.API_KEY, id.value(), call.at(), ApiKeyView.class))
                        .map(key -> new CallExplanation.Named(
                                key.id().value(),
                                key.settings().name(),
                                key.key().keyFingerprint()))
                        .orElse(null),
                Optional.ofNullable(destination.credentialId())
                        .flatMap(id -> past.credential(
                                tenantId, id, requireNonNullElse(destination.credentialVersion(), 0), endedAt))
                        .map(used -> new CallExplanation.Named(
                                used.id().value(), used.name(), used.key().keyFingerprint()))
                        .orElse(null),
                postingsOf(events).stream()
                        .flatMap(posting -> {
                            Optional<LimitSettings> limit = past.limit(
                                            tenantId, posting.counter().limitId(), endedAt)
                                    .or(() -> past.limit(
                                            tenantId, posting.counter().limitId(), call.at()))
                                    .map(LimitView::settings);
                            return limit.map(known -> query.sight().includes(known.within()))
                                            .orElse(true)
                                    ? Stream.of(effectOf(posting, limit))
                                    : Stream.empty();
                        })
                        .toList());
    }

    /** One for each counter, however many of the call's attempts were charged to it. */
    private static Collection<Posting> postingsOf(List<UsageBooked> events) {
        return events.stream()
                .flatMap(event -> event.postings().stream())
                .collect(Collectors.toMap(
                        Posting::counter,
                        posting -> posting,
                        (first, next) -> new Posting(
                                first.counter(),
                                first.metric(),
                                next.cap(),
                                first.held() + next.held(),
                                first.used() + next.used(),
                                first.before()),
                        LinkedHashMap::new))
                .values();
    }

    private static CallExplanation.LimitEffect effectOf(Posting posting, Optional<LimitSettings> limit) {
        CounterKey counter = posting.counter();
        Long before = posting.before();
        return new CallExplanation.LimitEffect(
                counter.limitId(),
                limit.map(LimitSettings::name).orElse(null),
                posting.metric(),
                counter.group(),
                counter.from(),
                posting.cap(),
                -posting.held(),
                posting.used(),
                before,
                before == null ? null : before + posting.used());
    }
}
