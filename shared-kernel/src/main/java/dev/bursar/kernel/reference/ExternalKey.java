package dev.bursar.kernel.reference;

import dev.bursar.kernel.tenant.TenantView;
import dev.bursar.kernel.workspace.WorkspaceId;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A provider key that is kept in secret managers, with all that is needed to fetch it. */
public record ExternalKey(TenantView tenant, List<Part> parts) {
    public record Part(
            SecretReferenceView reference, @Nullable String secretKey) {}

    public static ExternalKey of(
            TenantView tenant,
            List<SecretMapping> mappings,
            Function<SecretReferenceId, SecretReferenceView> references) {
        return new ExternalKey(
                tenant,
                mappings.stream()
                        .sorted(Comparator.comparing(SecretMapping::targetField))
                        .map(mapping -> {
                            SecretReferenceView reference = references.apply(mapping.secretReferenceId());
                            return new Part(
                                    reference,
                                    mapping.secretKey() == null
                                            ? reference.settings().secretKey()
                                            : mapping.secretKey());
                        })
                        .toList());
    }

    public boolean isOpenTo(@Nullable WorkspaceId workspaceId) {
        return parts.stream().allMatch(part -> part.reference().settings().isOpenTo(workspaceId));
    }
}
