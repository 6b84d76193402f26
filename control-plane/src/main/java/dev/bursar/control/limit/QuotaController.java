package dev.bursar.control.limit;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.limit.LimitCommand.CreateQuota;
import dev.bursar.kernel.limit.LimitCommand.DeleteQuota;
import dev.bursar.kernel.limit.LimitCommand.UpdateQuota;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.limit.LimitQuery.ListLimitStandings;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.LimitStanding;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import java.util.List;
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
public class QuotaController {
    static final long MAX_LIMIT = 1_000_000_000_000_000L;

    private final Commands commands;
    private final Queries queries;
    private final LimitOwners owners;

    record Create(
            String name,
            OwnerType ownerType,
            @Nullable String ownerId,
            Period period,
            Metric metric,
            @Range(max = MAX_LIMIT) Long limit,
            @Text(TextForm.MODEL_NAME) @Nullable List<String> models)
            implements JsonBody {}

    record Change(
            @Nullable String name,
            @Range(max = MAX_LIMIT) @Nullable Long limit) implements JsonBody {
        LimitSettings applyTo(LimitSettings current) {
            return current.with(requireNonNullElse(name, current.name()), requireNonNullElse(limit, current.cap()));
        }
    }

    record QuotaView(
            @JsonUnwrapped LimitSummary summary,
            Metric metric,
            long limit,
            long used,
            long reserved,
            long remaining,
            long version)
            implements View {
        static QuotaView of(LimitStanding now) {
            LimitSettings settings = now.limit().settings();
            return new QuotaView(
                    LimitSummary.of(now),
                    settings.metric(),
                    settings.cap(),
                    now.used(),
                    now.held(),
                    now.remaining(),
                    now.limit().version());
        }
    }

    public QuotaController(Commands commands, Queries queries, LimitOwners owners) {
        this.commands = commands;
        this.queries = queries;
        this.owners = owners;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Scope.QUOTAS_CREATE)
    QuotaView create(TenantKey caller, Create body) {
        LimitId id = LimitId.random(LimitKind.QUOTA);
        LimitOwners.Found owner = owners.find(caller, body.ownerType(), body.ownerId());
        commands.send(new CreateQuota(
                caller.stamp(),
                id,
                new LimitSettings(
                        body.name(),
                        owner.type(),
                        owner.id(),
                        owner.within(),
                        LimitOwners.checked(body.models()),
                        body.period(),
                        body.metric(),
                        body.limit())));
        return get(caller, id);
    }

    @GetMapping
    @Requires(Scope.QUOTAS_LIST)
    Page<QuotaView> list(TenantKey caller, Paging query) {
        return queries.ask(new ListLimitStandings(
                        caller.tenantId(), caller.access().sight(), LimitKind.QUOTA, query.page()))
                .map(QuotaView::of);
    }

    @GetMapping("/{id}")
    @Requires(Scope.QUOTAS_READ)
    QuotaView get(TenantKey caller, @PathVariable LimitId id) {
        return QuotaView.of(owners.visible(caller, LimitKind.QUOTA, id));
    }

    @PatchMapping("/{id}")
    @Requires(Scope.QUOTAS_UPDATE)
    QuotaView change(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch, Change body) {
        ifMatch.edit(
                () -> read(caller, id),
                current -> commands.send(
                        new UpdateQuota(caller.stamp(), id, current.version(), body.applyTo(current.settings()))));
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.QUOTAS_DELETE)
    void delete(TenantKey caller, @PathVariable LimitId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> read(caller, id),
                current -> commands.send(new DeleteQuota(caller.stamp(), id, current.version())));
    }

    private LimitView read(TenantKey caller, LimitId id) {
        return owners.manageable(caller, LimitKind.QUOTA, id);
    }
}
