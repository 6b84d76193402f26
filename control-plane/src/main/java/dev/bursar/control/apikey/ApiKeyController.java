package dev.bursar.control.apikey;

import dev.bursar.control.access.Owners;
import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.AsOf;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.limit.KeyShorthands;
import dev.bursar.control.web.IfMatch;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyCommand.CollectApiKeySecret;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RevokeApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.RotateApiKey;
import dev.bursar.kernel.apikey.ApiKeyCommand.SetApiKeyBlocked;
import dev.bursar.kernel.apikey.ApiKeyCommand.UpdateApiKey;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.ApiKeyQuery.ListApiKeys;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.audit.AuditQuery.GetApiKeyAsOf;
import dev.bursar.kernel.audit.AuditQuery.ListLimitsAsOf;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.mcp.ToolListing;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretReader;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.usage.UsageQuery.GetLastUses;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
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
@RequestMapping("/v1/api-keys")
record ApiKeyController(
        ToolListing tools,
        Commands commands,
        Queries queries,
        Owners owners,
        KeyTerms terms,
        KeyShorthands shorthands,
        PersonalData people,
        SecretReader vault) {
    record Filter(
            @Nullable String workspaceId,
            @Nullable String memberId,
            @Nullable Boolean includeRevoked,
            PageRequest page) implements QueryParameters {}

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Scope.API_KEYS_CREATE)
    ShownKey.WithSecret issue(TenantKey caller, ApiKeyBodies.Issue body) {
        ApiKeyId id = ApiKeyId.random();
        Owner owner = owners.of(caller, body.owner());
        Secret key = ApiKeySecrets.generate();
        ApiKeySettings settings = terms.ofNewKey(caller, id, owner, body);
        shorthands.sendWith(
                new IssueApiKey(caller.stamp(), id, owner, settings, KeyDigest.of(key)),
                caller,
                id,
                owner,
                body.limits());
        return new ShownKey.WithSecret(showing(caller, List.of(id), Map.of()).apply(read(caller, id)), key.reveal());
    }

    @GetMapping
    @Requires(Scope.API_KEYS_LIST)
    Page<ShownKey> list(TenantKey caller, Filter query) {
        Owner within = owners.find(caller, new Owners.Named(query.workspaceId(), query.memberId()));
        Page<ApiKeyView> page = queries.ask(
                new ListApiKeys(caller.tenantId(), within, Boolean.TRUE.equals(query.includeRevoked()), query.page()));
        return page.map(showing(caller, page.data().stream().map(ApiKeyView::id).toList()));
    }

    @GetMapping("/{id}")
    @Requires(Scope.API_KEYS_READ)
    ShownKey get(TenantKey caller, @PathVariable ApiKeyId id, AsOf query) {
        ApiKeyView key = read(caller, id);
        Instant asOf = query.asOf();
        if (asOf == null) {
            return showing(caller, List.of(id)).apply(key);
        }
        ApiKeyView past = queries.ask(new GetApiKeyAsOf(caller.tenantId(), id, asOf));
        return ShownKey.of(
                past,
                asOf,
                KeyShorthands.shown(queries.ask(new ListLimitsAsOf(caller.tenantId(), id.value(), asOf))),
                people.readAll(caller.tenantId(), past.settings().alertRecipients()),
                null);
    }

    @PatchMapping("/{id}")
    @Requires(Scope.API_KEYS_UPDATE)
    ShownKey change(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch, ApiKeyBodies.Change body) {
        ifMatch.edit(() -> manageable(caller, id), current -> {
            Command update =
                    new UpdateApiKey(caller.stamp(), id, current.version(), terms.changed(caller, current, body));
            shorthands.sendWith(update, caller, id, current.owner(), body.limits());
        });
        return get(caller, id, new AsOf(null));
    }

    @PostMapping("/{id}/rotate")
    @Requires(Scope.API_KEYS_ROTATE)
    ShownKey.WithSecret rotate(
            TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch, ApiKeyBodies.Rotation body) {
        if (caller.access().superseded()) {
            throw new Refusal(
                    ErrorCode.ROTATION_IN_PROGRESS,
                    "This secret has been rotated out, and cannot rotate keys. Use the new one.");
        }
        Secret key = ApiKeySecrets.generate();
        ShownKey rotated = edit(
                caller,
                id,
                ifMatch,
                current -> new RotateApiKey(
                        caller.stamp(),
                        id,
                        current.version(),
                        KeyDigest.of(key),
                        body.transitionUnder(current.settings().rotationPolicy())));
        return new ShownKey.WithSecret(rotated, key.reveal());
    }

    /** Of several callers, only the one whose command wins is shown the secret. */
    @PostMapping("/{id}/collect")
    @Requires(Scope.API_KEYS_ROTATE)
    ShownKey.WithSecret collect(TenantKey caller, @PathVariable ApiKeyId id) {
        return IfMatch.ANY.editFor(() -> manageable(caller, id), current -> {
            Function<ApiKeyView, ShownKey> showing = showing(caller, List.of(id));
            Secret key = uncollectedSecretOf(caller, current);
            commands.send(new CollectApiKeySecret(caller.stamp(), id, current.version()));
            return new ShownKey.WithSecret(showing.apply(read(caller, id)), key.reveal());
        });
    }

    @PostMapping("/{id}/block")
    @Requires(Scope.API_KEYS_UPDATE)
    ShownKey block(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch) {
        return edit(caller, id, ifMatch, current -> new SetApiKeyBlocked(caller.stamp(), id, current.version(), true));
    }

    @PostMapping("/{id}/unblock")
    @Requires(Scope.API_KEYS_UPDATE)
    ShownKey unblock(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch) {
        // A block may be an administrator's, so a plain member cannot lift it.
        caller.requireReach(new Owner(caller.reach().workspaceId(), null));
        return edit(caller, id, ifMatch, current -> new SetApiKeyBlocked(caller.stamp(), id, current.version(), false));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.API_KEYS_DELETE)
    void revoke(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch) {
        ifMatch.edit(
                () -> manageable(caller, id),
                current -> commands.send(new RevokeApiKey(caller.stamp(), id, current.version())));
    }

    private Secret uncollectedSecretOf(TenantKey caller, ApiKeyView key) {
        Refusal nothing = new Refusal(
                ErrorCode.NOTHING_TO_COLLECT,
                "No scheduled rotation has left a secret to collect. If one was lost, rotate the key.");
        Integer version = key.key().uncollectedVersion();
        if (version == null) {
            throw nothing;
        }
        try {
            return vault.open(new SecretRef(caller.tenantId(), key.id().value(), version));
        } catch (Refusal refusal) {
            throw refusal.code() == ErrorCode.CREDENTIAL_UNAVAILABLE ? nothing : refusal;
        }
    }

    private ShownKey edit(TenantKey caller, ApiKeyId id, IfMatch ifMatch, Function<ApiKeyView, Command> command) {
        ifMatch.edit(() -> manageable(caller, id), current -> commands.send(command.apply(current)));
        return get(caller, id, new AsOf(null));
    }

    @GetMapping("/{id}/tools")
    @Requires(Scope.API_KEYS_READ)
    ToolListing.Listed listTools(TenantKey caller, @PathVariable ApiKeyId id) {
        return tools.list(caller.tenantId(), read(caller, id).settings().allowedTools());
    }

    private ApiKeyView manageable(TenantKey caller, ApiKeyId id) {
        ApiKeyView key = read(caller, id);
        owners.requireControl(caller, key.owner());
        if (!id.equals(caller.access().keyId())) {
            caller.access().requireAtLeast(key.settings().rights());
        }
        return key;
    }

    private ApiKeyView read(TenantKey caller, ApiKeyId id) {
        return queries.find(new GetApiKey(caller.tenantId(), id))
                .filter(key -> caller.reach().contains(key.owner()))
                .orElseThrow(() -> Refusal.notFound("API key"));
    }

    private Function<ApiKeyView, ShownKey> showing(TenantKey caller, List<ApiKeyId> ids) {
        return showing(
                caller,
                ids,
                queries.ask(new GetLastUses(ids.stream().map(ApiKeyId::value).toList())));
    }

    private Function<ApiKeyView, ShownKey> showing(
            TenantKey caller, List<ApiKeyId> ids, Map<String, Instant> lastUses) {
        Function<ApiKeyId, KeyShorthands.Shown> limits = shorthands.of(caller.tenantId(), ids);
        return key -> ShownKey.of(
                key,
                caller.clock().instant(),
                limits.apply(key.id()),
                people.readAll(caller.tenantId(), key.settings().alertRecipients()),
                lastUses.get(key.id().value()));
    }
}
