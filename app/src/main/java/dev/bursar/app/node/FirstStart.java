package dev.bursar.app.node;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeyId;
import dev.bursar.kernel.apikey.ApiKeyQuery.GetApiKey;
import dev.bursar.kernel.apikey.ApiKeySecrets;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.KeyDigest;
import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.limit.LimitId;
import dev.bursar.kernel.limit.LimitKind;
import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.node.NodePart;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.PlatformCommand.SetUpPlatform;
import dev.bursar.kernel.plan.PlatformQuery.GetPlatform;
import dev.bursar.kernel.secret.PrivateFiles;
import dev.bursar.kernel.tenant.TenantCommand.CreateTenant;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantQuery.GetTenant;
import dev.bursar.kernel.tenant.TenantView;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.function.Function;

/**
 * Makes the platform, the default tenant and a key for its applications. Each key is on disk before it is issued, and the ids are
 * fixed, so a start that is interrupted or races with another node's loses nothing and makes nothing twice.
 */
record FirstStart(Path dataDir, Commands commands, Queries queries, Clock clock) implements NodePart {
    private static final TenantId TENANT = new TenantId("ten_default");
    private static final ApiKeyId API_KEY = new ApiKeyId("key_default");

    @Override
    public Stage stage() {
        return Stage.SCHEDULED_WORK;
    }

    @Override
    public void start() {
        if (queries.find(new GetPlatform()).isEmpty()) {
            sendUnlessBeaten(new SetUpPlatform(Stamp.system(TenantId.PLATFORM, clock.instant())));
        }
        Stamp stamp = Stamp.system(TENANT, clock.instant());
        if (queries.find(new GetTenant(TENANT)).isEmpty()) {
            issue(
                    KeyFile.OWNER,
                    key -> new CreateTenant(
                            stamp,
                            "default",
                            TenantView.DEFAULT_PLAN,
                            Mode.BYOK,
                            ApiKeyId.random(),
                            key,
                            LimitId.random(LimitKind.QUOTA)));
        }
        if (queries.find(new GetApiKey(TENANT, API_KEY)).isEmpty()) {
            issue(
                    KeyFile.API,
                    key -> new IssueApiKey(
                            stamp, API_KEY, Owner.TENANT, ApiKeySettings.plain("default", Scopes.CALLS_ONLY), key));
        }
    }

    @Override
    public void stop() {}

    private void issue(KeyFile keyFile, Function<KeyDigest, Command> command) {
        Path file = keyFile.in(dataDir);
        try {
            boolean existed = Files.exists(file);
            if (!sendUnlessBeaten(command.apply(KeyDigest.of(PrivateFiles.readOrCreate(file, ApiKeySecrets::generate))))
                    && !existed) {
                Files.delete(file);
            }
        } catch (IOException failure) {
            throw new StartupFailure("Cannot write " + file + ": " + failure, failure);
        }
    }

    private boolean sendUnlessBeaten(Command command) {
        try {
            commands.send(command);
            return true;
        } catch (Refusal refusal) {
            if (refusal.code() != ErrorCode.CONFLICT) {
                throw refusal;
            }
            return false;
        }
    }
}
