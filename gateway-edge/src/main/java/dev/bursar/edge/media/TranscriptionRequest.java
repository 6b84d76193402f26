package dev.bursar.edge.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.edge.wire.Field;
import dev.bursar.kernel.money.Extras;
import dev.bursar.kernel.money.Pricing;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.OptionalLong;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A request to transcribe or translate audio. It is priced by the second or by tokens. */
public final class TranscriptionRequest implements ClientRequest {
    /** Bytes per second of compressed audio: 8 kbit/s is about the least that speech is sent at, and 128 the most usual. */
    private static final int LEAST_BYTE_RATE = 1_000;

    private static final int USUAL_BYTE_RATE = 16_000;
    private static final int MOST_TOKENS_PER_SECOND = 32;
    private static final int USUAL_TOKENS_PER_SECOND = 10;

    private final Form form;
    private final String kind;
    private final long likelyMillis;
    private final Summary summary;

    /** @param kind transcriptions or translations */
    public TranscriptionRequest(String kind, @Nullable String contentType, byte[] bytes) {
        this.form = new Form(contentType, bytes);
        this.kind = kind;
        Field.absent("file").require(form.files().size() == 1, "is required once, as a file in a multipart form");
        String audio = form.files().get(0);
        OptionalLong rate = waveByteRate(audio);
        likelyMillis = audio.length() * 1_000L / rate.orElse(USUAL_BYTE_RATE);
        long mostSeconds = audio.length() / rate.orElse(LEAST_BYTE_RATE) + 1;
        PromptSize prompt = new PromptSize.Known(
                mostSeconds * MOST_TOKENS_PER_SECOND + bytes.length - audio.length(),
                likelyMillis * USUAL_TOKENS_PER_SECOND / 1_000 + 1);
        Demand demand = Demand.fixed(
                prompt, mostSeconds * USUAL_TOKENS_PER_SECOND + 256, Extras.ofItems(0, 0, mostSeconds * 1_000, 0));
        summary = new Summary(
                "audio." + kind, form.model(null), form.field("stream").flagOr(false), demand);
    }

    /** The sample rate times the size of a sample, for uncompressed WAV in its usual layout. */
    private static OptionalLong waveByteRate(String audio) {
        if (audio.length() < 44 || !audio.startsWith("RIFF") || !audio.startsWith("WAVEfmt ", 8)) {
            return OptionalLong.empty();
        }
        ByteBuffer header =
                ByteBuffer.wrap(audio.substring(0, 44).getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN);
        // Decoders go by these three, and ignore the header's own byte rate and block size.
        int channels = header.getShort(22);
        int sampleRate = header.getInt(24);
        int bits = header.getShort(34);
        boolean usual = header.getShort(20) == 1
                && Set.of(1, 2).contains(channels)
                && Set.of(8, 16, 24, 32).contains(bits)
                && sampleRate >= 8_000
                && sampleRate <= 192_000;
        return usual ? OptionalLong.of((long) sampleRate * channels * bits / 8) : OptionalLong.empty();
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        Pricing pricing = link.route().pricing();
        if (pricing != null && pricing.rates().perSecondNanosUsd() != null) {
            link.meter().setItems(Extras.ofItems(0, 0, Math.max(1, likelyMillis), 0), true);
        }
        MediaReader reader = new MediaReader(link, 1, answer -> {
            // The text, SRT and VTT formats report nothing, and are billed by the estimate.
            double seconds = answer.path("usage")
                    .path("seconds")
                    .asDouble(answer.path("duration").asDouble(0));
            if (seconds > 0) {
                link.meter().setItems(Extras.ofItems(0, 0, Math.round(seconds * 1_000), 0), false);
            }
            link.meter().guessOutput(summary.streamed() ? 0 : likelyMillis / 300);
        });
        return new PassThrough(form.draft("/audio/" + kind, link), reader, MediaReader::format) {
            @Override
            public boolean keepsContentType() {
                return true;
            }
        };
    }
}
