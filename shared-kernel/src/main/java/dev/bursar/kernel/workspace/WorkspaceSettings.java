package dev.bursar.kernel.workspace;

import dev.bursar.kernel.access.CallDefaults;
import org.jspecify.annotations.Nullable;

public record WorkspaceSettings(String name, @Nullable String description, CallDefaults defaults) {}
