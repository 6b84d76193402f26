package dev.bursar.kernel.reference;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.secret.Secret;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.node.ObjectNode;

/** How to sign in to a secret manager. The whole of it is one secret in the vault. */
public record AuthConfig(Map<AuthField, Secret> fields) {
    public static AuthConfig from(Secret stored) {
        Map<AuthField, Secret> fields = new EnumMap<>(AuthField.class);
        Json.STORAGE
                .readTree(stored.reveal())
                .forEachEntry((name, value) ->
                        fields.put(WireName.parse(List.of(AuthField.values()), name), new Secret(value.stringValue())));
        return new AuthConfig(fields);
    }

    public Secret toSecret() {
        ObjectNode object = Json.STORAGE.createObjectNode();
        fields.forEach((field, value) -> object.put(field.wireName(), value.reveal()));
        return new Secret(object.toString());
    }

    public Optional<String> find(AuthField field) {
        return Optional.ofNullable(fields.get(field)).map(Secret::reveal);
    }

    /** For a field that the method requires. */
    public String get(AuthField field) {
        return find(field).orElseThrow();
    }

    /** What events and views may hold: of a hidden field, only its fingerprint. */
    public Map<AuthField, String> masked() {
        Map<AuthField, String> shown = new EnumMap<>(AuthField.class);
        fields.forEach((field, value) -> shown.put(field, field.isHidden() ? value.fingerprint() : value.reveal()));
        return shown;
    }
}
