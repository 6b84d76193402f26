package dev.bursar.kernel.access;

import dev.bursar.kernel.workspace.WorkspaceView;
import org.jspecify.annotations.Nullable;

/** What a workspace, a key or a token adds to each of its calls. */
public record CallDefaults(Labels metadata) {
    public static final CallDefaults NONE = new CallDefaults(Labels.NONE);

    /** A workspace's metadata stands over its keys', so that a key cannot relabel itself out of a limit. */
    public CallDefaults within(@Nullable WorkspaceView workspace) {
        return workspace == null
                ? this
                : new CallDefaults(workspace.settings().defaults().metadata.over(metadata));
    }
}
