package dev.bursar.kernel.guardrail;

import dev.bursar.kernel.json.WireName;

/** The words that describe a guardrail. */
public final class Guardrails {
    /** In {@code attached_to}, for every call of the tenant. */
    public static final String WHOLE_TENANT = "tenant";

    private Guardrails() {}

    public enum Type implements WireName {
        MODEL_RULES,
        SECRETS,
        PERSONAL_DATA,
        REGEX,
        WEBHOOK
    }

    public enum Stage implements WireName {
        INPUT,
        OUTPUT
    }

    public enum Action implements WireName {
        BLOCK,
        REDACT,
        FLAG
    }

    public enum FailBehavior implements WireName {
        FAIL_CLOSED,
        FAIL_OPEN
    }

    public enum PersonalDetail implements WireName {
        EMAIL,
        PHONE,
        CARD_NUMBER,
        IBAN,
        US_SSN,
        IP_ADDRESS
    }
}
