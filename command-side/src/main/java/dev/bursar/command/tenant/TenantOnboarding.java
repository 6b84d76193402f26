package dev.bursar.command.tenant;

import dev.bursar.command.apikey.ApiKey;
import dev.bursar.command.limit.Quota;
import dev.bursar.command.plan.Platform;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.limit.LimitCommand.CreateQuota;
import dev.bursar.kernel.limit.LimitOwner;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.PlatformCommand.SetUpPlatform;
import dev.bursar.kernel.tenant.TenantCommand.CreateTenant;
import dev.bursar.kernel.tenant.TenantCommand.UpdateTenant;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantView;
import java.util.List;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.modelling.command.Repository;

/** Creates a tenant, its owner key and its demo quota in one transaction, so that no tenant lacks either. */
public final class TenantOnboarding {
    private static final int DEMO_CALLS_PER_MONTH = 50;

    private final Repository<Tenant> tenants;
    private final Repository<ApiKey> apiKeys;
    private final Repository<Quota> quotas;
    private final Repository<Platform> platforms;

    public TenantOnboarding(
            Repository<Tenant> tenants,
            Repository<ApiKey> apiKeys,
            Repository<Quota> quotas,
            Repository<Platform> platforms) {
        this.platforms = platforms;
        this.tenants = tenants;
        this.apiKeys = apiKeys;
        this.quotas = quotas;
    }

    /** The platform is a tenant with no keys, so that its credentials, secret references and webhooks work like any other's. */
    @CommandHandler
    void handle(SetUpPlatform command) throws Exception {
        tenants.newInstance(() -> new Tenant(command.stamp(), "platform", TenantView.DEFAULT_PLAN, Mode.BYOK))
                .execute(tenant ->
                        tenant.handle(new UpdateTenant(command.stamp(), TenantId.PLATFORM, 0, "platform", true)));
        platforms.newInstance(() -> new Platform(command));
    }

    @CommandHandler
    void handle(CreateTenant command) throws Exception {
        Stamp stamp = command.stamp();
        LimitSettings demoQuota = LimitSettings.plain(
                "demo calls",
                LimitOwner.of(stamp.tenantId()),
                List.of(ModelNames.DEMO),
                Period.MONTHLY,
                Metric.REQUESTS,
                DEMO_CALLS_PER_MONTH,
                null);
        tenants.newInstance(() -> new Tenant(stamp, command.name(), command.plan(), command.mode()));
        apiKeys.newInstance(() -> new ApiKey(
                new IssueApiKey(stamp, command.ownerKeyId(), Owner.TENANT, ApiKeySettings.OWNER, command.ownerKey())));
        quotas.newInstance(() -> new Quota(new CreateQuota(stamp, command.demoQuotaId(), demoQuota)));
    }
}
