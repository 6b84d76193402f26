package dev.bursar.control.reference;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.Text;
import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.access.Labels;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.reference.ManagerType;
import dev.bursar.kernel.reference.SecretReferenceId;
import dev.bursar.kernel.reference.SecretReferenceSettings;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

final class ReferenceBodies {
    private ReferenceBodies() {}

    record Create(
            String name,
            @Text(TextForm.SLUG) @Nullable String slug,
            ManagerType managerType,
            Map<String, @Nullable Secret> authConfig,
            @Text(TextForm.SECRET_PATH) String secretPath,
            Terms terms)
            implements JsonBody {}

    record Change(
            @Nullable String name,
            @Nullable Map<String, @Nullable Secret> authConfig,
            @Text(TextForm.SECRET_PATH) @Nullable String secretPath,
            Terms terms)
            implements JsonBody {
        boolean isEmpty() {
            return name == null && authConfig == null && secretPath == null && terms.isEmpty();
        }
    }

    record Terms(
            @Text(TextForm.DESCRIPTION) Edit<String> description,
            Edit<String> secretKey,
            @Nullable Boolean allowAllWorkspaces,
            @Nullable List<String> allowedWorkspaces,
            Edit<Labels> tags)
            implements Flattened {
        boolean isEmpty() {
            return !description.given()
                    && !secretKey.given()
                    && allowAllWorkspaces == null
                    && allowedWorkspaces == null
                    && !tags.given();
        }

        SecretReferenceSettings applyTo(
                SecretReferenceSettings current,
                String name,
                String path,
                Function<List<String>, List<WorkspaceId>> workspaces) {
            return new SecretReferenceSettings(
                    name,
                    description.applyTo(current.description()),
                    path,
                    secretKey.applyTo(current.secretKey()),
                    openTo(current.allowedWorkspaces(), workspaces),
                    requireNonNullElse(tags.applyTo(current.tags()), Labels.NONE));
        }

        private @Nullable List<WorkspaceId> openTo(
                @Nullable List<WorkspaceId> current, Function<List<String>, List<WorkspaceId>> workspaces) {
            if (Boolean.TRUE.equals(allowAllWorkspaces)) {
                if (allowedWorkspaces != null && !allowedWorkspaces.isEmpty()) {
                    throw Refusal.invalid("allowed_workspaces", "cannot be combined with allow_all_workspaces: true");
                }
                return null;
            }
            if (allowedWorkspaces != null) {
                return workspaces.apply(allowedWorkspaces);
            }
            return current == null && allowAllWorkspaces != null ? List.of() : current;
        }
    }

    /** @param authConfig a hidden field is there as {@code masked_NAME}, with its fingerprint */
    record Shown(
            SecretReferenceId id,
            String slug,
            @JsonUnwrapped SecretReferenceSettings settings,
            boolean allowAllWorkspaces,
            ManagerType managerType,
            Map<String, String> authConfig,
            Instant createdAt,
            Instant updatedAt,
            long version)
            implements View {
        static Shown of(SecretReferenceView view) {
            Map<String, String> auth = new LinkedHashMap<>();
            new TreeMap<>(view.auth().fields())
                    .forEach((field, value) -> auth.put((field.isHidden() ? "masked_" : "") + field.wireName(), value));
            return new Shown(
                    view.id(),
                    view.slug(),
                    view.settings(),
                    view.settings().allowedWorkspaces() == null,
                    view.auth().method().manager(),
                    auth,
                    view.createdAt(),
                    view.updatedAt(),
                    view.version());
        }
    }
}
