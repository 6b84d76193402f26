package dev.bursar.edge.openai;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.provider.ProviderRequest;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import tools.jackson.databind.JsonNode;

/** Chat client to chat provider: the answer is metered, and reaches the client as the provider wrote it. */
record ChatPassThrough(ProviderRequest request, Secret key, UsageMeter meter, int answers, boolean clientWantsUsage)
        implements Dialogue {
    @Override
    public byte[] readAnswer(byte[] body) {
        JsonNode answer = OpenAiJson.treeOf(new String(body, UTF_8));
        OpenAiJson.throwIfError(answer, key);
        if (!answer.path("choices").isArray()) {
            throw new Refusal(
                    ErrorCode.PROVIDER_ERROR,
                    "The provider's answer is not a chat completion. Check the credential's base_url.");
        }
        OpenAiJson.meter(answer, meter, key);
        return body;
    }

    @Override
    public AnswerStream openStream() {
        return new ChatStream(key, meter, answers, clientWantsUsage);
    }

    @Override
    public ProviderError readError(byte[] body) {
        return OpenAiJson.errorIn(OpenAiJson.treeOf(new String(body, UTF_8)));
    }
}
