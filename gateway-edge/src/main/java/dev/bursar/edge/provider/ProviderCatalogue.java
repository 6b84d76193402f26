package dev.bursar.edge.provider;

import dev.bursar.kernel.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

public final class ProviderCatalogue {
    private final Map<String, Provider> providers = new LinkedHashMap<>();

    public ProviderCatalogue() {
        try (InputStream file = ProviderCatalogue.class.getResourceAsStream("/catalogue/providers.json")) {
            for (Provider provider : Json.STORAGE.readValue(file, Provider[].class)) {
                providers.put(provider.name(), provider);
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public Optional<Provider> find(String name) {
        return Optional.ofNullable(providers.get(name));
    }

    Set<String> names() {
        return providers.keySet();
    }
}
