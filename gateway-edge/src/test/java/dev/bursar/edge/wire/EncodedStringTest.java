package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class EncodedStringTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                " ",
                "\\n\\t",
                "\u2003",
                "a",
                "\\\"",
                "ends in \\\\",
                "Grüß \\u4e16 😀 \\ud83d\\ude00",
                "a\\\",\\\"b"
            })
    void itReadsAndWritesAsADecodedStringDoes(String escaped) {
        String json = "{\"a\":[{\"text\" : \"%1$s\" \n}],\"content\":\"%1$s\" , \"\\\"\":1,\"output\":\"%1$s\"}"
                .formatted(escaped);
        JsonNode plain = Trees.readOrMissing(json);
        String expected = plain.path("content").stringValue();

        JsonNode tree = RawObject.parse(json.getBytes(UTF_8)).tree();

        assertThat(new String(Trees.bytesOf(tree), UTF_8)).contains("\"content\":\"" + escaped + "\"");
        assertThat(Trees.readOrMissing(Trees.bytesOf(tree), Set.of())).isEqualTo(plain);
        assertThat(tree.toString()).isEqualTo(plain.toString());
        for (JsonNode string : List.of(tree.at("/a/0/text"), tree.path("content"), tree.path("output"))) {
            assertThat(EncodedString.isEmpty(string)).isEqualTo(expected.isEmpty());
            assertThat(EncodedString.isBlank(string)).isEqualTo(expected.isBlank());
            assertThat(List.of(string.stringValue(), string.stringValue("x"), string.asString(), string.asString("x")))
                    .containsOnly(expected);
        }
    }
}
