package dev.bursar.edge.media;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.Tokens;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.kernel.money.Extras;

/** A request to turn text into speech. It is priced by the character or by tokens, and always streams. */
public final class SpeechRequest implements ClientRequest {
    /** Speech takes about one and a half audio tokens per character, and four times that at the slowest speed. */
    private static final int MOST_TOKENS_PER_CHARACTER = 6;

    private final Form form;
    private final int characters;
    private final Summary summary;

    public SpeechRequest(byte[] bytes) {
        form = new Form(null, bytes);
        String input = form.field("input").text();
        characters = input.codePointCount(0, input.length());
        Demand demand = Demand.fixed(
                new PromptSize.Known(bytes.length, Tokens.guessFromBytes(bytes.length)),
                (long) characters * MOST_TOKENS_PER_CHARACTER,
                Extras.ofItems(characters, 0, 0, 0));
        summary = new Summary("audio.speech", form.model(null), true, demand);
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        link.meter().setItems(summary.demand().items(), false);
        Runnable guessAudio = () -> link.meter().guessOutput(characters * 3L / 2);
        return new PassThrough(
                form.draft("/audio/speech", link),
                new MediaReader(link, 1, done -> guessAudio.run()),
                MediaReader::format) {
            @Override
            public AnswerStream openStream() {
                return form.text("stream_format").equals("sse") ? super.openStream() : new AudioStream(guessAudio);
            }

            @Override
            public boolean keepsContentType() {
                return true;
            }
        };
    }
}
