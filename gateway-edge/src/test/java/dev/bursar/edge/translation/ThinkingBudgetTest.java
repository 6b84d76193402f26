package dev.bursar.edge.translation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.gemini.GeminiRequest;
import dev.bursar.edge.openai.ChatRequest;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.kernel.json.Json;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThinkingBudgetTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            GEMINI | 6741 | /generationConfig/thinkingConfig/thinkingBudget    | 'contents':[],'generationConfig':{'thinkingConfig':{'thinkingBudget':24000}}
            GEMINI | 6741 | /generation_config/thinking_config/thinking_budget | 'contents':[],'generation_config':{'thinking_config':{'thinking_budget':24000}}
            GEMINI | 2000 | /generationConfig/thinkingConfig/thinkingBudget    | 'contents':[],'generationConfig':{'thinkingConfig':{'thinkingBudget':2000}}
            GEMINI | -1   | /generationConfig/thinkingConfig/thinkingBudget    | 'contents':[],'generationConfig':{'thinkingConfig':{'thinkingBudget':-1}}
            GEMINI | 6741 | /generationConfig/thinkingConfig/thinkingBudget    | 'messages':[{'role':'user','content':'Hi'}],'reasoning_effort':'high'
            OPENAI | 6741 | /reasoning/max_tokens                              | 'messages':[],'reasoning':{'max_tokens':24000}
            """)
    void aLoweredOutputLimitLeavesRoomAfterThinking(Provider.Api api, int budget, String pointer, String fields) {
        byte[] body = ("{'model':'m'," + fields + "}").replace('\'', '"').getBytes(UTF_8);
        ClientRequest request = fields.contains("'contents'")
                ? new GeminiRequest(body, "m", "generateContent", false)
                : new ChatRequest(body);

        Outbound sent = request.dialogueWith(Links.to(api)).request(8_991);

        assertThat(Json.API.readTree(sent.body()).at(pointer).asInt(0)).isEqualTo(budget);
    }
}
