package dev.bursar.edge.catalogue;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.json.WireName;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code catalogue/providers.json}.
 *
 * @param baseUrl null if it follows from the credential
 * @param keyCheck a path or URL that needs a valid key, for a provider whose model list does not
 * @param keyPrefixes how the keys of its own host begin
 * @param prices the price lists to look its models up in, in order
 * @param serves which names in those lists are its own, if a list is shared with another provider
 */
public record Provider(
        String name,
        @Nullable List<String> aliases,
        Api api,
        @Nullable String baseUrl,
        @Nullable String keyCheck,
        @Nullable List<String> keyPrefixes,
        @Nullable List<String> prices,
        @Nullable Pattern serves,
        @Nullable Integer timeoutMs,
        @Nullable Set<Trait> traits) {
    public static final Provider DEMO = new Provider("demo", null, Api.OPENAI, "", null, null, null, null, null, null);

    /** How a provider is addressed and signed in to. */
    public enum Api implements WireName {
        OPENAI,
        AZURE,
        ANTHROPIC,
        GEMINI,
        VERTEX,
        BEDROCK
    }

    public boolean has(Trait trait) {
        return traits != null && traits.contains(trait);
    }

    public boolean isCalled(String text) {
        return name.equals(text) || (aliases != null && aliases.contains(text));
    }

    /** Its own name first. */
    public List<String> names() {
        return aliases == null
                ? List.of(name)
                : Stream.concat(Stream.of(name), aliases.stream()).toList();
    }

    boolean serves(String model) {
        return serves == null || serves.matcher(model).find();
    }

    List<String> priceLists() {
        return requireNonNullElse(prices, List.of());
    }
}
