package dev.bursar.edge.media;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.metering.Demand;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.Tokens;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.PassThrough;
import dev.bursar.kernel.money.Extras;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request to generate, edit or vary images. They are priced by the image or by tokens. */
public final class ImageRequest implements ClientRequest {
    /** Above what gpt-image models use for their dearest image of up to 1536 pixels a side, in or out. */
    private static final int TOKENS_PER_IMAGE = 8_000;

    private static final int USUAL_TOKENS_PER_IMAGE = 4_160;
    private static final int MAX_IMAGES = 10;
    private static final Pattern LARGE_SIDE = Pattern.compile("[2-9]\\d{3}");

    private final Form form;
    private final String kind;
    private final int images;
    private final Summary summary;

    /** @param kind generations, edits or variations */
    public ImageRequest(String kind, @Nullable String contentType, byte[] bytes) {
        this.form = new Form(contentType, bytes);
        this.kind = kind;
        this.images = requireNonNullElse(form.field("n").whole(1, MAX_IMAGES), 1);
        long text = form.text("prompt").getBytes(UTF_8).length;
        int given = form.files().size()
                + form.field("images").node().size()
                + (form.field("mask").node().isObject() ? 1 : 0);
        boolean large = LARGE_SIDE.matcher(form.text("size")).find();
        PromptSize prompt = new PromptSize.Known(
                text + (long) given * TOKENS_PER_IMAGE + 16,
                Tokens.guessFromBytes(text) + (long) given * USUAL_TOKENS_PER_IMAGE);
        Demand demand = Demand.fixed(
                prompt, (long) images * TOKENS_PER_IMAGE * (large ? 4 : 1), Extras.ofItems(0, images, 0, 0));
        summary = new Summary(
                "images." + kind, form.model("dall-e-2"), form.field("stream").flagOr(false), demand);
    }

    @Override
    public Summary summary() {
        return summary;
    }

    @Override
    public Dialogue dialogueWith(Link link) {
        link.meter().setItems(summary.demand().items(), true);
        AtomicBoolean guessed = new AtomicBoolean();
        MediaReader reader = new MediaReader(link, images, answer -> {
            int made = summary.streamed() ? images : answer.path("data").size();
            if (!summary.streamed() && !answer.path("data").isArray()) {
                throw AnswerReader.notAnAnswer();
            }
            link.meter().setItems(Extras.ofItems(0, made, 0, 0), false);
            if (!guessed.getAndSet(true)) {
                link.meter().guessOutput((long) made * USUAL_TOKENS_PER_IMAGE);
            }
        });
        return new PassThrough(form.draft("/images/" + kind, link), reader, MediaReader::format);
    }
}
