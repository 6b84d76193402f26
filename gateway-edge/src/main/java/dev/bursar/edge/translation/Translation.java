package dev.bursar.edge.translation;

import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Held;
import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.Dialogue;
import dev.bursar.edge.protocol.Draft;
import dev.bursar.edge.protocol.FramedStream;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.Outbound;
import dev.bursar.edge.wire.SseEvent;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A call between two protocols: the client's codec on one side, the provider's on the other, and neither knows the other. */
public class Translation implements Dialogue {
    private final Link link;
    private final AnswerWriter writer;
    private final ProviderCodec codec;
    private final ToolNames names = new ToolNames();
    private final Held<Draft> draft;

    public Translation(Prompt prompt, AnswerWriter writer, Link link, boolean streamed) {
        this.link = link;
        this.writer = writer;
        this.codec = ProviderCodec.of(link.route().protocol());
        Prompt normal = new Normaliser(link, names).normalise(prompt);
        List<Message> turns = normal.turns();
        if (turns.isEmpty()) {
            throw new Refusal(
                    ErrorCode.INVALID_REQUEST,
                    "The conversation needs a message that is not empty and not a system message.");
        }
        if (link.route().has(Trait.NO_PREFILL) && turns.get(turns.size() - 1).speaker() == Message.Speaker.ASSISTANT) {
            throw link.cannotServe("For this model, a conversation that ends with the assistant's message");
        }
        this.draft = Held.of(codec.write(normal, link, streamed));
    }

    @Override
    public Outbound request(@Nullable Integer outputLimit) {
        return draft.get().with(outputLimit);
    }

    @Override
    public byte[] readAnswer(byte[] body) {
        List<Part> parts = new ArrayList<>();
        BlockWriter collector = new BlockWriter() {
            @Override
            public void close(Part whole) {
                parts.add(whole);
            }

            @Override
            public boolean needsWholeText() {
                return true;
            }
        };
        Sequencer sequencer = new Sequencer(collector, names, link);
        if (link.recast()) {
            FramedStream.readAll(body, codec.reader(link, sequencer), writer.format());
        } else {
            codec.reader(link, sequencer).readWhole(Trees.readOrMissing(body));
        }
        Stop stop = sequencer.finish();
        return Trees.bytesOf(writer.whole(parts, stop));
    }

    @Override
    public AnswerStream openStream() {
        Sequencer sequencer = new Sequencer(writer, names, link);
        return new FramedStream(codec.reader(link, sequencer), writer.format(), Set.of()) {
            @Override
            protected void afterRead(@Nullable SseEvent event, JsonNode data, boolean failed, ChunkedBuffer frames) {
                writer.drainTo(frames, format());
            }

            @Override
            public byte[] ending() {
                ChunkedBuffer frames = new ChunkedBuffer(Memory.CURRENT);
                writer.end(sequencer.finish());
                writer.drainTo(frames, format());
                frames.writeBytes(format().trailer());
                return frames.drain();
            }
        };
    }
}
