package dev.bursar.edge.translation;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.translation.Part.Signer;
import dev.bursar.edge.translation.Part.Text;
import dev.bursar.edge.translation.Part.Thinking;
import dev.bursar.edge.translation.Part.ToolCall;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Puts a provider's pieces into blocks that are open one at a time. The first unfinished block streams; what comes for
 * later ones waits until it ends.
 */
final class Sequencer extends MeteringSink {
    private static final int MAX_KEPT_CHARS = 32 * 1024 * 1024;
    private static final int BLOCK_BYTES = 1024;
    private static final int MAX_BLOCKS = 10_000;

    private final BlockWriter writer;
    private final ToolNames names;
    private final Link link;
    private final Deque<Block> unfinished = new ArrayDeque<>();
    private final Map<Integer, Block> calls = new HashMap<>();
    private final Set<String> callIds = new HashSet<>();
    private Stop stop = new Stop(Stop.Reason.END, null);
    private boolean begun;
    private int blocks;
    private long keptChars;

    Sequencer(BlockWriter writer, ToolNames names, Link link) {
        super(link.meter());
        this.writer = writer;
        this.names = names;
        this.link = link;
    }

    @Override
    public void begin() {
        super.begin();
        if (!begun) {
            begun = true;
            writer.begin();
        }
    }

    @Override
    public void text(String piece) {
        super.text(piece);
        if (!piece.isEmpty()) {
            add(current(Text.of("")), piece);
        }
    }

    @Override
    public void thinking(String piece) {
        super.thinking(piece);
        if (!piece.isEmpty()) {
            add(current(Thinking.unsigned("")), piece);
        }
    }

    @Override
    public void signature(Signer signer, String signature) {
        Memory.RETAINED.take(2L * signature.length());
        Thinking signed = new Thinking("", signer, signature);
        Block block = signer == Signer.ANTHROPIC_REDACTED ? start(signed) : current(Thinking.unsigned(""));
        block.endAs(signed);
        flush();
    }

    @Override
    public void toolCall(int key, String id, String name, @Nullable String signature) {
        super.toolCall(key, id, name, signature);
        // Some providers give no id, or the same one to each call.
        String unique = !id.isEmpty() && callIds.add(id) ? Envelopes.portableId(id) : link.mint("call_") + "_" + blocks;
        calls.put(key, start(new ToolCall(unique, names.forClient(name), "", signature, null)));
        flush();
    }

    @Override
    public void toolArguments(int key, String piece) {
        super.toolArguments(key, piece);
        Block call = calls.get(key);
        if (call != null && !call.hasEnded() && !piece.isEmpty()) {
            add(call, piece);
        }
    }

    @Override
    public void toolEnd(int key) {
        Optional.ofNullable(calls.get(key)).ifPresent(Block::end);
        flush();
    }

    @Override
    public void citations() {
        link.note("dropped the answer's citations");
    }

    @Override
    public void foreign(String what) {
        super.foreign(what);
        throw new Refusal(
                ErrorCode.PROVIDER_ERROR,
                "The provider answered with " + JsonFaults.abbreviate(what) + ", which has no place in this protocol.");
    }

    @Override
    public void stop(Stop.Reason reason, @Nullable String sequence) {
        stop = new Stop(reason, sequence);
    }

    Stop finish() {
        begin();
        unfinished.forEach(Block::end);
        flush();
        // Gemini, and servers like it, say "stop" after tool calls too.
        return stop.reason() == Stop.Reason.END && !calls.isEmpty() ? new Stop(Stop.Reason.TOOL_CALLS, null) : stop;
    }

    private Block current(Part kind) {
        Block last = unfinished.peekLast();
        return last != null && last.continues(kind) ? last : start(kind);
    }

    private Block start(Part part) {
        if (++blocks > MAX_BLOCKS) {
            throw tooLarge();
        }
        Memory.RETAINED.take(BLOCK_BYTES);
        Block block = new Block(part, !(part instanceof Text) || writer.needsWholeText());
        unfinished.add(block);
        return block;
    }

    private void add(Block block, String piece) {
        keptChars += block.isKept() || !block.equals(unfinished.peek()) ? piece.length() : 0;
        if (keptChars > MAX_KEPT_CHARS) {
            throw tooLarge();
        }
        block.add(piece);
        flush();
    }

    private void flush() {
        for (Block first = unfinished.peek(); first != null; first = unfinished.peek()) {
            if (unfinished.size() > 1 && first.couldEnd()) {
                first.end();
            }
            first.writeTo(writer);
            if (!first.hasEnded()) {
                return;
            }
            unfinished.remove();
        }
    }

    private static Refusal tooLarge() {
        return new Refusal(ErrorCode.PROVIDER_ERROR, "The provider's answer is too large to translate.");
    }
}
