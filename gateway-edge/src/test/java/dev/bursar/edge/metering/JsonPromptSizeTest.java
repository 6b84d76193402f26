package dev.bursar.edge.metering;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.bursar.edge.anthropic.MessagesRequest;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.wire.RawObject;
import dev.bursar.edge.wire.Trees;
import org.junit.jupiter.api.Test;
import org.springframework.http.HttpHeaders;

class JsonPromptSizeTest {
    private static final String WORDS = "word ".repeat(20_000);

    private static byte[] body(String fields) {
        return ("{'model':'m','max_tokens':1," + fields + "}")
                .replace('\'', '"')
                .getBytes(UTF_8);
    }

    private static PromptSize ofChat(String fields) {
        return new ChatRequest(body(fields)).summary().demand().prompt();
    }

    private static PromptSize ofSource(String source) {
        return new MessagesRequest(
                        body("'messages':[{'content':[{'source':" + source + "}]}]"), HttpHeaders.EMPTY, false)
                .summary()
                .demand()
                .prompt();
    }

    private static String image(String url) {
        return "'messages':[{'role':'user','content':[{'type':'image_url','image_url':{'url':'" + url + "'}}]}]";
    }

    @Test
    void anImageCountsTheSameByUrlOrInline() {
        PromptSize linked = ofChat(image("https://images.example/a.png"));
        PromptSize inline = ofChat(image("data:image/png;base64," + "A".repeat(2_000_000)));

        assertThat(inline.bound()).isEqualTo(linked.bound()).isBetween(5_000L, 5_200L);
        assertThat(inline.count(Long.MAX_VALUE))
                .isEqualTo(linked.count(Long.MAX_VALUE))
                .isBetween(5_000L, inline.bound());
        assertThat(ofSource("{'data':'" + "A".repeat(2_000_000) + "','media_type':'image/png','type':'base64'}")
                        .bound())
                .isBetween(5_000L, 5_200L);
    }

    @Test
    void textCannotHideAsAnAttachment() {
        assertThat(ofChat("'messages':[],'tools':[{'function':{'parameters':{'file':{'description':'" + WORDS
                                + "'}}}}]")
                        .count(Long.MAX_VALUE))
                .isBetween(20_000L, 31_000L);
        assertThat(ofSource("{'type':'text','media_type':'text/plain','data':'" + WORDS + "'}")
                        .bound())
                .isGreaterThan(WORDS.length());
    }

    @Test
    void countingStopsOnceThePromptIsKnownNotToFit() {
        assertThat(ofChat("'messages':['" + WORDS + "','" + WORDS + "']").count(100))
                .isBetween(101L, 2_000L);
    }

    @Test
    void aLongStringIsCountedInPiecesLikeAWholeOne() {
        String text = "Grüß dich, 世界. ".repeat(20_000);
        JsonPromptSize size = new JsonPromptSize(
                RawObject.parse(Trees.bytesOf(Trees.object().put("a", text))), JsonPromptSize.Attachments.NONE);

        assertThat(size.count(Long.MAX_VALUE)).isCloseTo(Tokens.count(text, Long.MAX_VALUE), withinPercentage(1));
    }
}
