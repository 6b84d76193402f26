package dev.bursar.edge.openai;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.metering.PromptSize;
import org.junit.jupiter.api.Test;

class ChatPromptSizeTest {
    private static PromptSize sizeOf(String fields) {
        return new ChatRequest(
                        ("{'model':'m'," + fields + "}").replace('\'', '"').getBytes(UTF_8))
                .demand()
                .prompt();
    }

    private static String image(String url) {
        return "'messages':[{'role':'user','content':[{'type':'image_url','image_url':{'url':'" + url + "'}}]}]";
    }

    @Test
    void anImageCountsTheSameByUrlOrInline() {
        PromptSize linked = sizeOf(image("https://images.example/a.png"));
        PromptSize inline = sizeOf(image("data:image/png;base64," + "A".repeat(2_000_000)));

        assertThat(inline.bound()).isEqualTo(linked.bound()).isBetween(5_000L, 5_200L);
        assertThat(inline.count()).isEqualTo(linked.count()).isBetween(5_000L, inline.bound());
    }

    @Test
    void textCannotHideUnderAnAttachmentsName() {
        String schema = "'messages':[],'tools':[{'function':{'parameters':{'file':{'description':'"
                + "word ".repeat(20_000) + "'}}}}]";

        assertThat(sizeOf(schema).count()).isBetween(20_000L, 26_000L);
    }
}
