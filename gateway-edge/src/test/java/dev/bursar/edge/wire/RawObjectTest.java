package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.json.Json;
import java.util.Map;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

class RawObjectTest {
    @Provide
    Arbitrary<Map<String, Object>> objects() {
        Arbitrary<String> text =
                Arbitraries.strings().withChars("ab,:{}[]\"\\ \né世").ofMaxLength(4);
        Arbitrary<Object> scalar = Arbitraries.oneOf(text, Arbitraries.integers(), Arbitraries.of(true, false));
        Arbitrary<Object> value = Arbitraries.recursive(
                () -> scalar,
                inner -> Arbitraries.oneOf(
                        scalar,
                        inner.list().ofMaxSize(3),
                        Arbitraries.maps(text, inner).ofMaxSize(3)),
                2);
        return Arbitraries.maps(text, value).ofMaxSize(6);
    }

    @Property(seed = "1", tries = 500)
    void patchingBytesAgreesWithPatchingATree(
            @ForAll("objects") Map<String, Object> object, @ForAll boolean pretty, @ForAll boolean replace) {
        ObjectNode tree = Json.API.valueToTree(object);
        RawObject raw = RawObject.parse(
                (pretty ? "\uFEFF " + tree.toPrettyString() + "\r\n" : tree.toString()).getBytes(UTF_8));
        ObjectNode replacements = replace ? Json.API.createObjectNode().put("a", "new") : Json.API.createObjectNode();

        tree.forEachEntry((name, value) -> assertThat(raw.setting(name).node()).isEqualTo(value));
        tree.setAll(replacements).remove("b");
        assertThat(Json.API.readTree(raw.patched(replacements, Set.of("b")))).isEqualTo(tree);
    }

    @Test
    void aFieldCannotBeRepeatedUnderAnEscapedName() {
        assertThatThrownBy(() -> RawObject.parse("{\"n\":1,\"\\u006e\":99}".getBytes(UTF_8)))
                .hasMessageContaining("field n twice");
    }
}
