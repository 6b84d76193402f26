package dev.bursar.control.limit;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.AsOf;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.ledger.Headroom;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.View;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/quotas")
record QuotaController(Limits limits, LimitOwners owners) {
    private static final LimitKind KIND = LimitKind.QUOTA;

    record Create(
            String name,
            LimitOptions.Place place,
            Period period,
            Metric metric,
            @Range(max = LimitSettings.MAX_COUNT) Long limit,
            LimitOptions options)
            implements JsonBody {}

    record Change(
            @Nullable String name,
            @Nullable Period period,
            @Range(max = LimitSettings.MAX_COUNT) @Nullable Long limit,
            LimitOptions options)
            implements JsonBody {}

    record Credit(
            @Range(max = LimitSettings.MAX_COUNT) Long amount,
            @Text(TextForm.DESCRIPTION) @Nullable String reason) implements JsonBody {}

    record Shown(
            @JsonUnwrapped LimitSummary summary,
            Metric metric,
            long limit,
            long rolledOver,
            long credited,
            long used,
            long reserved,
            long remaining,
            long version)
            implements View {
        static Shown of(LimitStanding now) {
            Headroom room = now.room();
            return new Shown(
                    LimitSummary.of(now),
                    room.rule().metric(),
                    room.rule().cap(),
                    room.carried(),
                    room.tally().credit(),
                    room.tally().used(),
                    room.tally().held(),
                    room.remaining(),
                    now.limit().version());
        }
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Scope.QUOTAS_CREATE)
    Shown create(TenantKey caller, Create body) {
        return Shown.of(limits.get(caller, KIND, limits.create(caller, KIND, draft(caller, body))));
    }

    LimitSettings draft(TenantKey caller, Create body) {
        return body.options()
                .applyTo(
                        owners.draft(caller, body.name(), body.place(), body.period(), body.metric(), body.limit()),
                        null,
                        null,
                        null);
    }

    @GetMapping
    @Requires(Scope.QUOTAS_LIST)
    Page<Shown> list(TenantKey caller, Limits.Filter query) {
        return limits.list(caller, KIND, query.ownerId(), query.page()).map(Shown::of);
    }

    @GetMapping("/{id}")
    @Requires(Scope.QUOTAS_READ)
    Shown get(TenantKey caller, @PathVariable LimitId id, AsOf query) {
        return Shown.of(limits.get(caller, KIND, id, query.asOf()));
    }

    @PatchMapping("/{id}")
    @Requires(Scope.QUOTAS_UPDATE)
    Shown change(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch, Change body) {
        return Shown.of(limits.change(
                caller,
                KIND,
                id,
                ifMatch,
                current -> body.options().applyTo(current, body.name(), body.period(), body.limit())));
    }

    @PostMapping("/{id}/reset")
    @Requires(Scope.QUOTAS_UPDATE)
    Shown reset(TenantKey caller, @PathVariable LimitId id, Limits.Reason body) {
        return Shown.of(limits.reset(caller, KIND, id, all -> null, body.reason()));
    }

    @PostMapping("/{id}/credit")
    @Requires(Scope.QUOTAS_UPDATE)
    Shown credit(TenantKey caller, @PathVariable LimitId id, Credit body) {
        return Shown.of(limits.credit(caller, KIND, id, body.amount(), body.reason()));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.QUOTAS_DELETE)
    void delete(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch) {
        limits.delete(caller, KIND, id, ifMatch);
    }
}
