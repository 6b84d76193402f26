package dev.bursar.app.node;

import dev.bursar.kernel.secret.Secret;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The keys that Bursar generates into its data folder. */
public enum KeyFile {
    API("api.key", "API key", null),
    OWNER("owner.key", "Owner key", null),
    OPERATOR("operator.key", "Operator key", "BURSAR_OPERATOR_KEY"),
    MASTER("master.key", "Master key", "BURSAR_MASTER_KEY");

    private final String fileName;
    private final String label;
    private final @Nullable String variable;

    KeyFile(String fileName, String label, @Nullable String variable) {
        this.fileName = fileName;
        this.label = label;
        this.variable = variable;
    }

    public Path in(Path dataDir) {
        return dataDir.resolve(fileName);
    }

    public String label() {
        return label;
    }

    /** The environment variable that takes the file's place. */
    public Optional<String> variable() {
        return Optional.ofNullable(variable);
    }

    Optional<Secret> fromEnvironment(Settings settings) {
        return variable().flatMap(settings::variable).map(Secret::new);
    }
}
