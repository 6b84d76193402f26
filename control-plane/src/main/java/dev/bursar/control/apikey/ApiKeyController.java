package dev.bursar.control.apikey;

import dev.bursar.control.access.Principal.TenantKey;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.RevocablePaging;
import dev.bursar.control.web.IfMatch;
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
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.secret.Secret;
import java.util.function.Function;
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
public class ApiKeyController {
    private final Commands commands;
    private final Queries queries;

    public ApiKeyController(Commands commands, Queries queries) {
        this.commands = commands;
        this.queries = queries;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Scope.API_KEYS_CREATE)
    ApiKeyBodies.WithSecret issue(TenantKey caller, ApiKeyBodies.Issue body) {
        ApiKeySettings settings = body.settings();
        caller.requireAtLeast(settings);
        ApiKeyId id = ApiKeyId.random();
        Secret key = ApiKeySecrets.generate();
        commands.send(new IssueApiKey(caller.stamp(), id, settings, KeyDigest.of(key)));
        return new ApiKeyBodies.WithSecret(get(caller, id), key.reveal());
    }

    @GetMapping
    @Requires(Scope.API_KEYS_LIST)
    Page<ApiKeyView> list(TenantKey caller, RevocablePaging query) {
        return queries.ask(new ListApiKeys(caller.tenantId(), query.withRevoked(), query.page()));
    }

    @GetMapping("/{id}")
    @Requires(Scope.API_KEYS_READ)
    ApiKeyView get(TenantKey caller, @PathVariable ApiKeyId id) {
        return queries.ask(new GetApiKey(caller.tenantId(), id));
    }

    @PatchMapping("/{id}")
    @Requires(Scope.API_KEYS_UPDATE)
    ApiKeyView change(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch, ApiKeyBodies.Change body) {
        return edit(caller, id, ifMatch, current -> {
            ApiKeySettings settings = body.applyTo(current.settings());
            caller.requireAtLeast(settings);
            return new UpdateApiKey(caller.stamp(), id, current.version(), settings);
        });
    }

    @PostMapping("/{id}/rotate")
    @Requires(Scope.API_KEYS_ROTATE)
    ApiKeyBodies.WithSecret rotate(
            TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch, ApiKeyBodies.Rotation body) {
        Secret key = ApiKeySecrets.generate();
        ApiKeyView rotated = edit(
                caller,
                id,
                ifMatch,
                current ->
                        new RotateApiKey(caller.stamp(), id, current.version(), KeyDigest.of(key), body.transition()));
        return new ApiKeyBodies.WithSecret(rotated, key.reveal());
    }

    @PostMapping("/{id}/block")
    @Requires(Scope.API_KEYS_UPDATE)
    ApiKeyView block(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch) {
        return edit(caller, id, ifMatch, current -> new SetApiKeyBlocked(caller.stamp(), id, current.version(), true));
    }

    @PostMapping("/{id}/unblock")
    @Requires(Scope.API_KEYS_UPDATE)
    ApiKeyView unblock(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch) {
        return edit(caller, id, ifMatch, current -> new SetApiKeyBlocked(caller.stamp(), id, current.version(), false));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Scope.API_KEYS_DELETE)
    void revoke(TenantKey caller, @PathVariable ApiKeyId id, IfMatch ifMatch) {
        edit(caller, id, ifMatch, current -> new RevokeApiKey(caller.stamp(), id, current.version()));
    }

    private ApiKeyView edit(TenantKey caller, ApiKeyId id, IfMatch ifMatch, Function<ApiKeyView, Command> command) {
        ifMatch.edit(() -> get(caller, id), current -> {
            caller.requireAtLeast(current.settings());
            commands.send(command.apply(current));
        });
        return get(caller, id);
    }
}
