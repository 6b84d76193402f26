package dev.bursar.edge.media;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.Tokens;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.kernel.money.Extras;

public final class ModerationRequest implements ClientRequest {
    private final Form form;
    private final Summary summary;

    public ModerationRequest(byte[] bytes) {
        form = new Form(null, bytes);
        form.field("input").require(form.field("input").isPresent(), "is required");
        PromptSize prompt = new PromptSize.Known(bytes.length, Tokens.guessFromBytes(bytes.length));
        summary = new Summary(
                "moderations", form.model("omni-moderation-latest"), false, Demand.fixed(prompt, 0, Extras.NONE));
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        MediaReader reader = new MediaReader(link, 1, answer -> {
            if (!answer.path("results").isArray()) {
                throw AnswerReader.notAnAnswer();
            }
        });
        return new PassThrough(form.draft("/moderations", link), reader, MediaReader::format);
    }
}
