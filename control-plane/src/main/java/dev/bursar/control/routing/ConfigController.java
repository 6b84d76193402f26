package dev.bursar.control.routing;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.InputChecks;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.JsonText;
import dev.bursar.control.input.Paging;
import dev.bursar.control.input.Slugs;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.plan.Entitlement;
import dev.bursar.kernel.routing.ConfigCommand.CreateConfig;
import dev.bursar.kernel.routing.ConfigCommand.DeleteConfig;
import dev.bursar.kernel.routing.ConfigCommand.UpdateConfig;
import dev.bursar.kernel.routing.ConfigId;
import dev.bursar.kernel.routing.ConfigNode;
import dev.bursar.kernel.routing.ConfigQuery.CountConfigs;
import dev.bursar.kernel.routing.ConfigQuery.GetConfig;
import dev.bursar.kernel.routing.ConfigQuery.ListConfigUsers;
import dev.bursar.kernel.routing.ConfigQuery.ListConfigs;
import dev.bursar.kernel.routing.ConfigSettings;
import dev.bursar.kernel.routing.ConfigView;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/v1/configs")
record ConfigController(
        Commands commands, Queries queries, Owners owners, ConfigChecks checks, ConfigCredentials credentials) {
    private static final int MOST_CONFIGS = 1_000;

    record Create(
            String name,
            @Text(TextForm.SLUG) @Nullable String slug,
            @Nullable String workspaceId,
            JsonText config) implements JsonBody {}

    record Change(@Nullable String name, @Nullable JsonText config) implements JsonBody {}

    record Shown(
            @JsonUnwrapped ConfigView view,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String warning) implements View {
        static Shown of(ConfigView view) {
            boolean exactOnly = view.settings()
                    .config()
                    .all()
                    .flatMap(node -> Stream.ofNullable(node.cache()))
                    .anyMatch(cache -> cache.mode() == ConfigNode.Likeness.SEMANTIC && cache.embeddingModel() == null);
            return new Shown(
                    view,
                    exactOnly ? "A semantic cache finds only exact matches until it has an embedding_model." : null);
        }

        @Override
        public long version() {
            return view.version();
        }
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Scope.CONFIGS_CREATE, entitlement = Entitlement.CONFIGS)
    Shown create(TenantKey caller, Create body) {
        WorkspaceId workspaceId = owners.workspaceOrOwn(caller, body.workspaceId());
        Owner owner = new Owner(workspaceId, null);
        caller.requireReach(owner);
        InputChecks.requireRoom(queries.ask(new CountConfigs(caller.tenantId())), MOST_CONFIGS, "configs");
        ConfigChecks.Read read = checks.read(caller, owner, body.config());
        ConfigId id = ConfigId.random();
        return IfMatch.retryingConflicts(() -> {
            String slug = Slugs.choose(
                    body.slug(),
                    body.name(),
                    name -> queries.find(new GetConfig(caller.tenantId(), name)).isPresent());
            List<Command> all = new ArrayList<>(read.credentials());
            all.add(new CreateConfig(
                    caller.stamp(), id, slug, workspaceId, new ConfigSettings(body.name(), read.config())));
            commands.sendAll(all);
            return get(caller, id.value());
        });
    }

    @GetMapping
    @Requires(Scope.CONFIGS_LIST)
    Page<Shown> list(TenantKey caller, Paging query) {
        return queries.ask(new ListConfigs(caller.tenantId(), caller.access().sight(), query.page()))
                .map(Shown::of);
    }

    @GetMapping("/{id}")
    @Requires(Scope.CONFIGS_READ)
    Shown get(TenantKey caller, @PathVariable String id) {
        ConfigView config = queries.ask(new GetConfig(caller.tenantId(), id));
        caller.requireSight(config.owner(), "config");
        return Shown.of(config);
    }

    @RequestMapping(
            path = "/{id}",
            method = {RequestMethod.PATCH, RequestMethod.PUT})
    @Requires(value = Scope.CONFIGS_UPDATE, entitlement = Entitlement.CONFIGS)
    Shown change(TenantKey caller, @PathVariable String id, IfMatch ifMatch, Change body) {
        ifMatch.edit(() -> manageable(caller, id), current -> {
            ConfigChecks.Read read = body.config() == null
                    ? new ConfigChecks.Read(current.settings().config(), List.of())
                    : checks.read(caller, current.owner(), body.config());
            ConfigSettings settings = new ConfigSettings(
                    requireNonNullElse(body.name(), current.settings().name()), read.config());
            List<Command> all = new ArrayList<>(read.credentials());
            all.add(new UpdateConfig(caller.stamp(), current.id(), current.version(), settings));
            all.addAll(credentials.revocations(caller, current, read.config()));
            commands.sendAll(all);
        });
        return get(caller, id);
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.CONFIGS_DELETE)
    void delete(TenantKey caller, @PathVariable String id, IfMatch ifMatch) {
        ifMatch.edit(() -> manageable(caller, id), current -> {
            List<String> users = queries.ask(new ListConfigUsers(caller.tenantId(), current.id()));
            if (!users.isEmpty()) {
                throw new Refusal(
                        ErrorCode.IN_USE,
                        "The config is the default of " + users.size() + " keys or workspaces, such as " + users.get(0)
                                + ".");
            }
            List<Command> all = new ArrayList<>();
            all.add(new DeleteConfig(caller.stamp(), current.id(), current.version()));
            all.addAll(credentials.revocations(caller, current, null));
            commands.sendAll(all);
        });
    }

    private ConfigView manageable(TenantKey caller, String id) {
        ConfigView config = get(caller, id).view();
        caller.requireReach(config.owner());
        return config;
    }
}
