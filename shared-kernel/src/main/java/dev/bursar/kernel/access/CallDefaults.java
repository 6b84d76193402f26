package dev.bursar.kernel.access;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.routing.ConfigId;
import dev.bursar.kernel.workspace.WorkspaceView;
import org.jspecify.annotations.Nullable;

/**
 * What a workspace, a key or a token adds to each of its calls.
 *
 * @param allowConfigOverride false if neither a request nor anything within may choose another config
 */
public record CallDefaults(Labels metadata, @Nullable ConfigId configId, Boolean allowConfigOverride) {
    public static final CallDefaults NONE = new CallDefaults(Labels.NONE, null, true);

    public CallDefaults {
        // Stored defaults may lack it.
        allowConfigOverride = requireNonNullElse(allowConfigOverride, true);
    }

    /** A workspace's metadata stands over its keys', so that a key cannot relabel itself out of a limit. */
    public CallDefaults within(@Nullable WorkspaceView workspace) {
        if (workspace == null) {
            return this;
        }
        CallDefaults above = workspace.settings().defaults();
        return new CallDefaults(
                above.metadata.over(metadata),
                above.allowConfigOverride && configId != null ? configId : above.configId,
                above.allowConfigOverride && allowConfigOverride);
    }
}
