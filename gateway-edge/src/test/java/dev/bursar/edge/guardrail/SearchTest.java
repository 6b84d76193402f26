package dev.bursar.edge.guardrail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.guardrail.Guardrails;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest {
    private static Finding find(List<String> texts) {
        Search search = new Search(texts);
        Detector.SECRETS.forEach(search::find);
        Detector.of(List.of(Guardrails.PersonalDetail.values())).forEach(search::find);
        return search.finding();
    }

    @ParameterizedTest
    @CsvSource({
        "api_key,sk-proj-abcdefghijklmnopqrstuvwx",
        "api_key,AKIAABCDEFGHIJKLMNOP",
        "jwt,eyJhbGciOiJub25lIn0.eyJzdWIiOiJhZGEifQ.c2lnbmF0dXJl",
        "private_key,-----BEGIN EC PRIVATE KEY----- AAAA -----END EC PRIVATE KEY-----",
        "email,zoë.o@mail.example.com",
        "phone,+41 44 668 18 00",
        "phone,(212) 555-0100",
        "card_number,4111 1111 1111 1111",
        "card_number,378282246310005",
        "iban,GB82 WEST 1234 5698 7654 32",
        "us_ssn,123-45-6789",
        "ip_address,192.0.2.17"
    })
    void eachKindIsFoundWhole(String kind, String value) {
        Finding found = find(List.of("It is " + value + ", I think."));

        assertThat(found.kinds()).containsExactly(kind);
        assertThat(found.cuts()).containsExactly(new Finding.Cut(0, 6, 6 + value.length(), "[REDACTED]"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "IBAN BE68 5390 0754 7034 BIC GEBABEBB|IBAN [REDACTED] BIC GEBABEBB",
                "exp 12/2027 4111 1111 1111 1111|exp 12/2027 [REDACTED]",
                "1-415-555-2671 or 415 555 2671|[REDACTED] or [REDACTED]",
                "redis://:hunter2@cache:6379|redis://[REDACTED]@cache:6379",
                "邮箱是bob@example.com请联系|邮箱是[REDACTED]请联系",
                "-----BEGIN PGP PRIVATE KEY BLOCK----- Version: 1,2 AA -----END PGP PRIVATE KEY BLOCK-----.|[REDACTED].",
                "{\"to\":\"Dear\\nbob@example.com\",\"card\":4111111111111111}|{\"to\":\"Dear\\n[REDACTED]\",\"card\":\"[REDACTED]\"}"
            })
    void onlyTheMatchIsRedactedAndJsonStaysValid(String text, String redacted) {
        Passages passages = Passages.ofRequest(Trees.bytesOf(Trees.object().put("arguments", text)));

        passages.replace(find(passages.texts()).cuts());

        assertThat(passages.texts()).containsExactly(redacted);
    }

    @Test
    void allOfAToolsArgumentsAreReadWhateverTheirNames() {
        assertThat(Passages.ofAnswer(
                                "{\"id\":\"x\",\"args\":{\"role\":\"a\",\"type\":[\"b\"],\"id\":7}}".getBytes(UTF_8))
                        .texts())
                .containsExactly("a", "b", "7");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "react@18.2.0",
                "4111 1111 1111 1112",
                "GB82 WEST 1234 5698 7654 33",
                "2030-01-31",
                "a risk-free-and-rather-long-hyphenated-phrase",
                "version 1.2.3.4.5",
                "0.4111111111111111",
                "1700000000000"
            })
    void lookalikesPass(String text) {
        assertThat(find(List.of(text)).kinds()).isEmpty();
    }

    @Test
    void aStreamIsRedactedTheSameWhereverItIsCut() {
        String text = "To ada@example.com and bob@example.org 世界";
        for (int first = 0; first <= text.length(); first++) {
            for (int second = first; second <= text.length(); second++) {
                String frames = Stream.of(
                                text.substring(0, first), text.substring(first, second), text.substring(second))
                        .map(piece -> "data: {\"choices\":[{\"index\":0,\"delta\":{\"content\":\"" + piece
                                + "\"}}]}\n\ndata: {\"choices\":[{\"index\":1,\"delta\":{\"content\":\"-\"}}]}\n\n")
                        .collect(Collectors.joining());
                Passages passages = Passages.ofStream(frames.getBytes(UTF_8));

                passages.replace(find(passages.texts()).cuts());

                assertThat(Passages.ofStream(passages.changedBytes().orElseThrow())
                                .texts())
                        .containsExactlyInAnyOrder("To [REDACTED] and [REDACTED] 世界", "---");
            }
        }
    }

    @Test
    void aPatternThatWouldBacktrackForEverIsLinear() {
        Search search = new Search(List.of("a".repeat(50_000) + "!"));
        search.find("own", new LinearPatterns().get("(a+)+$"));
        assertThat(search.finding().kinds()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"((a{999}){999}){999}", "(a)\\1", "(?=a)", "[a", "(abc){999}"})
    void aPatternThatCannotBeRunCheaplyIsRefused(String pattern) {
        assertThat(new LinearPatterns().faultOf(pattern)).isPresent();
    }
}
