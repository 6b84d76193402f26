package dev.bursar.command.tenant;

import dev.bursar.command.apikey.ApiKey;
import dev.bursar.command.limit.Quota;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.apikey.ApiKeyCommand.IssueApiKey;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.limit.LimitCommand.CreateQuota;
import dev.bursar.kernel.limit.LimitSettings;
import dev.bursar.kernel.limit.Metric;
import dev.bursar.kernel.limit.OwnerType;
import dev.bursar.kernel.limit.Period;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.model.ModelNames;
import dev.bursar.kernel.tenant.TenantCommand.CreateTenant;
import java.util.List;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.modelling.command.Repository;

/** Creates a tenant, its owner key and its demo quota in one transaction, so that no tenant lacks either. */
public final class TenantOnboarding {
    private static final int DEMO_CALLS_PER_MONTH = 50;

    private final Repository<Tenant> tenants;
    private final Repository<ApiKey> apiKeys;
    private final Repository<Quota> quotas;

    public TenantOnboarding(Repository<Tenant> tenants, Repository<ApiKey> apiKeys, Repository<Quota> quotas) {
        this.tenants = tenants;
        this.apiKeys = apiKeys;
        this.quotas = quotas;
    }

    @CommandHandler
    void handle(CreateTenant command) throws Exception {
        Stamp stamp = command.stamp();
        LimitSettings demoQuota = new LimitSettings(
                "demo calls",
                OwnerType.TENANT,
                stamp.tenantId().value(),
                Owner.TENANT,
                List.of(ModelNames.DEMO),
                Period.MONTHLY,
                Metric.REQUESTS,
                DEMO_CALLS_PER_MONTH);
        tenants.newInstance(() -> new Tenant(command));
        apiKeys.newInstance(() -> new ApiKey(
                new IssueApiKey(stamp, command.ownerKeyId(), Owner.TENANT, ApiKeySettings.OWNER, command.ownerKey())));
        quotas.newInstance(() -> new Quota(new CreateQuota(stamp, command.demoQuotaId(), demoQuota)));
    }
}
