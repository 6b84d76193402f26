package dev.bursar.query.view;

import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.limit.LimitView;
import dev.bursar.kernel.model.ModelView;
import dev.bursar.kernel.tenant.TenantView;
import org.springframework.jdbc.core.simple.JdbcClient;

public record ViewTables(
        ViewTable<TenantView> tenants,
        ViewTable<CredentialView> credentials,
        ViewTable<ApiKeyView> apiKeys,
        ViewTable<ModelView> models,
        ViewTable<LimitView> limits) {
    public static ViewTables in(JdbcClient jdbc) {
        return new ViewTables(
                new ViewTable<>(jdbc, "tenant_view", TenantView.class),
                new ViewTable<>(jdbc, "credential_view", CredentialView.class),
                new ViewTable<>(jdbc, "api_key_view", ApiKeyView.class),
                new ViewTable<>(jdbc, "model_view", ModelView.class),
                new ViewTable<>(jdbc, "limit_view", LimitView.class));
    }
}
