package dev.bursar.edge.media;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.protocol.AnswerStream;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.StreamFormat;

/** Passes audio through. It has no frames, so a failure can only be told by breaking the connection. */
final class AudioStream implements AnswerStream, StreamFormat {
    private final Runnable onFirstBytes;
    private boolean hasAudio;
    private boolean ended;

    AudioStream(Runnable onFirstBytes) {
        this.onFirstBytes = onFirstBytes;
    }

    @Override
    public StreamFormat format() {
        return this;
    }

    @Override
    public void accept(byte[] chunk, ChunkedBuffer frames) {
        if (!hasAudio && chunk.length > 0) {
            hasAudio = true;
            onFirstBytes.run();
        }
        frames.writeBytes(chunk);
    }

    @Override
    public void finish(ChunkedBuffer frames) {
        ended = hasAudio;
    }

    @Override
    public Progress progress() {
        return ended ? Progress.CLOSED : Progress.ANSWERING;
    }

    @Override
    public boolean isPricedInAdvance() {
        return true;
    }

    @Override
    public byte[] ending() {
        return new byte[0];
    }

    @Override
    public String contentType() {
        return "application/octet-stream";
    }

    @Override
    public byte[] failure(ErrorReply error) {
        return new byte[0];
    }

    @Override
    public byte[] keepAlive() {
        return new byte[0];
    }
}
