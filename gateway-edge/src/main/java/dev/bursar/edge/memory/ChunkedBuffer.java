package dev.bursar.edge.memory;

import dev.bursar.kernel.error.Refusal;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Collects bytes in blocks, and charges each before it is allocated. Growing copies nothing, and wastes one block at most. */
public final class ChunkedBuffer extends OutputStream {

    private static final int MAX_BLOCK_BYTES = 64 * 1024;
    private static final byte[] EMPTY = new byte[0];

    private final Memory memory;
    private final List<byte[]> blocks = new ArrayList<>();
    private byte[] last = EMPTY;
    private int filled;
    private int size;
    private long charged;

    public ChunkedBuffer(Memory memory) {
        this.memory = memory;
    }

    public int size() {
        return size;
    }

    /** Charges for this size now, so that what cannot fit is refused before it is sent. */
    public void expect(long total) {
        if (total > charged) {
            memory.take(total - charged);
            charged = total;
        }
    }

    @Override
    public void write(int value) {
        writeBytes(new byte[] {(byte) value});
    }

    /** For bytes that one can do without. False if there was no room for them all. */
    public boolean tryWrite(byte[] bytes, int length) {
        try {
            write(bytes, 0, length);
            return true;
        } catch (Refusal noRoom) {
            return false;
        }
    }

    public void writeBytes(byte[] bytes) {
        write(bytes, 0, bytes.length);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        int done = 0;
        while (done < length) {
            if (filled == last.length) {
                addBlock(length - done);
            }
            int count = Math.min(length - done, last.length - filled);
            System.arraycopy(bytes, offset + done, last, filled, count);
            filled += count;
            size += count;
            done += count;
        }
    }

    /** All the bytes as one array, which is charged to {@link Memory#CURRENT}. The buffer is empty afterwards. */
    public byte[] drain() {
        boolean isOneBlock = size == last.length && blocks.size() <= 1;
        Memory.CURRENT.take(isOneBlock ? size : 0);
        byte[] whole = isOneBlock ? last : toByteArray();
        clear();
        return whole;
    }

    /** A copy of all the bytes, which is charged to {@link Memory#CURRENT}. */
    public byte[] toByteArray() {
        Memory.CURRENT.take(Memory.sizeOfArray(size));
        byte[] whole = new byte[size];
        int at = 0;
        for (byte[] block : blocks) {
            System.arraycopy(block, 0, whole, at, Math.min(block.length, size - at));
            at += block.length;
        }
        return whole;
    }

    public void clear() {
        if (charged > 0) {
            memory.release(charged);
        }
        blocks.clear();
        last = EMPTY;
        filled = 0;
        size = 0;
        charged = 0;
    }

    /** The first block is as long as the first write, so that one write needs no second copy. */
    private void addBlock(int wanted) {
        int length = Math.min(MAX_BLOCK_BYTES, Math.max(wanted, size / 4));
        expect((long) size + length);
        last = new byte[length];
        blocks.add(last);
        filled = 0;
    }
}
