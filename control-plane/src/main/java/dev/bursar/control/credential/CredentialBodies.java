package dev.bursar.control.credential;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.secret.Secret;
import org.jspecify.annotations.Nullable;

final class CredentialBodies {
    static final int LONGEST_TIMEOUT_MS = 3_600_000;

    private CredentialBodies() {}

    record Save(
            String provider,
            Secret apiKey,
            @Text(TextForm.URL) @Nullable String baseUrl,
            @Text(TextForm.CREDENTIAL_NAME) @Nullable String name,
            @Nullable Purpose purpose,
            @Text(TextForm.MODEL_NAME) @Nullable String defaultModel,

            @Range(min = 1, max = LONGEST_TIMEOUT_MS) @Nullable
            Integer timeoutMs,

            @Nullable Boolean validate)
            implements JsonBody {
        /** What is left out stays as it was, so that a rotated key goes where the old one went. */
        Change asChange() {
            return new Change(
                    apiKey,
                    new Edit<>(baseUrl != null, baseUrl),
                    new Edit<>(defaultModel != null, defaultModel),
                    new Edit<>(timeoutMs != null, timeoutMs),
                    validate);
        }
    }

    record Change(
            @Nullable Secret apiKey,
            @Text(TextForm.URL) Edit<String> baseUrl,
            @Text(TextForm.MODEL_NAME) Edit<String> defaultModel,
            @Range(min = 1, max = LONGEST_TIMEOUT_MS) Edit<Integer> timeoutMs,
            @Nullable Boolean validate)
            implements JsonBody {
        CredentialSettings applyTo(CredentialSettings current) {
            return new CredentialSettings(
                    baseUrl.applyTo(current.baseUrl()),
                    defaultModel.applyTo(current.defaultModel()),
                    timeoutMs.applyTo(current.timeoutMs()));
        }
    }

    /** @param warning why the key was stored without the provider having confirmed it */
    record Saved(
            @JsonUnwrapped CredentialView credential,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String warning)
            implements View {
        @Override
        public long version() {
            return credential.version();
        }
    }
}
