package dev.bursar.kernel.credential;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.credential.CredentialEvent.FailoverChainChanged;
import dev.bursar.kernel.credential.CredentialEvent.RoleCostLimitsChanged;
import dev.bursar.kernel.credential.CredentialEvent.RoleModelsChanged;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * @param failoverChain the credentials to try, in order, after a passing failure of this one
 * @param roleModels the upstream model for each role
 * @param roleCostLimits what each role may spend on its model in a month, in cents
 */
public record CredentialRouting(
        List<CredentialId> failoverChain, Map<String, String> roleModels, Map<String, Long> roleCostLimits) {
    public static final CredentialRouting NONE = new CredentialRouting(List.of(), Map.of(), Map.of());
    public static final Pattern ROLE = Pattern.compile("[a-z][a-z0-9_]{0,31}");
    public static final String ROLE_RULE = "must be a letter and up to 31 more letters, digits and underscores";

    public CredentialRouting {
        // A stored view may lack them.
        failoverChain = requireNonNullElse(failoverChain, List.of());
        roleModels = requireNonNullElse(roleModels, Map.of());
        roleCostLimits = requireNonNullElse(roleCostLimits, Map.of());
    }

    public CredentialRouting after(CredentialEvent event) {
        return new CredentialRouting(
                event instanceof FailoverChainChanged changed ? changed.failoverChain() : failoverChain,
                event instanceof RoleModelsChanged changed ? changed.roleModels() : roleModels,
                event instanceof RoleCostLimitsChanged changed ? changed.roleCostLimits() : roleCostLimits);
    }
}
