package dev.bursar.kernel.apikey;

import java.util.Locale;

/** One thing that an API key may do, written {@code resource.action}. */
public enum Scope {
    COMPLETIONS_WRITE,
    CREDENTIALS_CREATE,
    CREDENTIALS_READ,
    CREDENTIALS_LIST,
    CREDENTIALS_UPDATE,
    CREDENTIALS_DELETE,
    MODELS_CREATE,
    MODELS_READ,
    MODELS_LIST,
    MODELS_UPDATE,
    MODELS_DELETE,
    API_KEYS_CREATE,
    API_KEYS_READ,
    API_KEYS_LIST,
    API_KEYS_UPDATE,
    API_KEYS_ROTATE,
    API_KEYS_DELETE,
    BUDGETS_CREATE,
    BUDGETS_READ,
    BUDGETS_LIST,
    BUDGETS_UPDATE,
    BUDGETS_DELETE,
    QUOTAS_CREATE,
    QUOTAS_READ,
    QUOTAS_LIST,
    QUOTAS_UPDATE,
    QUOTAS_DELETE,
    ANALYTICS_VIEW,
    LOGS_LIST,
    AUDIT_LOGS_LIST;

    private final String text = name().toLowerCase(Locale.ROOT).replaceFirst("_([a-z]+)$", ".$1");

    @Override
    public String toString() {
        return text;
    }
}
