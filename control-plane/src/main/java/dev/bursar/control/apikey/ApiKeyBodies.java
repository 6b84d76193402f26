package dev.bursar.control.apikey;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.apikey.ApiKeySettings;
import dev.bursar.kernel.apikey.ApiKeyView;
import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.View;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

final class ApiKeyBodies {
    private static final Duration DEFAULT_TRANSITION = Duration.ofMinutes(30);

    private ApiKeyBodies() {}

    record Issue(
            String name,
            @Text(TextForm.SCOPE) @Nullable List<String> scopes,
            @Nullable String workspaceId,
            @Text(TextForm.MODEL_NAME) @Nullable List<String> allowedModels,
            @Nullable Instant expiresAt)
            implements JsonBody {
        ApiKeySettings settings() {
            if (workspaceId != null) {
                throw Refusal.invalid("workspace_id", "names no workspace of this tenant");
            }
            return new ApiKeySettings(
                    name, scopes == null ? Scopes.CALLS_ONLY : new Scopes(scopes), allowedModels, expiresAt);
        }
    }

    record Change(
            @Nullable String name,
            @Text(TextForm.SCOPE) @Nullable List<String> scopes,
            @Text(TextForm.MODEL_NAME) Edit<List<String>> allowedModels,
            Edit<Instant> expiresAt)
            implements JsonBody {
        ApiKeySettings applyTo(ApiKeySettings current) {
            return new ApiKeySettings(
                    requireNonNullElse(name, current.name()),
                    scopes == null ? current.scopes() : new Scopes(scopes),
                    allowedModels.applyTo(current.allowedModels()),
                    expiresAt.applyTo(current.expiresAt()));
        }
    }

    /** The transition lasts from 30 minutes to a year. */
    record Rotation(
            @Range(min = 1_800_000, max = 31_536_000_000L) @Nullable
            Long keyTransitionPeriodMs,

            @Nullable Boolean immediate)
            implements JsonBody {
        Duration transition() {
            if (!Boolean.TRUE.equals(immediate)) {
                return keyTransitionPeriodMs == null ? DEFAULT_TRANSITION : Duration.ofMillis(keyTransitionPeriodMs);
            }
            if (keyTransitionPeriodMs != null) {
                throw Refusal.invalid("key_transition_period_ms", "cannot be combined with immediate");
            }
            return Duration.ZERO;
        }
    }

    /** The one answer that shows a key's secret. */
    record WithSecret(@JsonUnwrapped ApiKeyView view, String key) implements View {
        @Override
        public long version() {
            return view.version();
        }

        @Override
        public String toString() {
            return view.toString();
        }
    }
}
