package dev.bursar.edge.metering;

import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;
import java.io.Writer;
import tools.jackson.core.JsonParser;

/** Counts and guesses tokens in text. */
public final class Tokens {
    private static final int BYTES_PER_TOKEN = 4;
    /** Tokenizing is superlinear in the length of one word, and a cut only adds a token. */
    private static final int PIECE_LENGTH = 4_096;

    private Tokens() {}

    /** By OpenAI's current tokenizer, plus half, because other models' make more. It stops once it is past {@code enough}. */
    static long count(String text, long enough) {
        long tokens = 0;
        for (int start = 0; start < text.length() && tokens <= enough; start += PIECE_LENGTH) {
            tokens += Vocabulary.ENCODING.countTokensOrdinary(
                    text.substring(start, Math.min(text.length(), start + PIECE_LENGTH)));
        }
        return tokens + tokens / 2;
    }

    static long guessBytes(long tokens) {
        return tokens * BYTES_PER_TOKEN;
    }

    /** The same for the string that the parser is at. It is never decoded whole, which would take four times its size. */
    static long countString(JsonParser parser, long enough) {
        PieceCounter counter = new PieceCounter(enough);
        parser.readString(counter);
        counter.flush();
        return counter.tokens;
    }

    private static final class PieceCounter extends Writer {
        private final StringBuilder piece = new StringBuilder();
        private final long enough;
        private long tokens;

        PieceCounter(long enough) {
            this.enough = enough;
        }

        @Override
        public void write(char[] chars, int offset, int length) {
            piece.append(chars, offset, length);
            if (piece.length() >= 16 * PIECE_LENGTH) {
                flush();
            }
        }

        @Override
        public void flush() {
            tokens += count(piece.toString(), enough - tokens);
            piece.setLength(0);
        }

        @Override
        public void close() {}
    }

    public static long guessFromBytes(long bytes) {
        return (bytes + BYTES_PER_TOKEN - 1) / BYTES_PER_TOKEN;
    }

    /** Loaded on first use: most nodes never count. */
    private static final class Vocabulary {
        static final Encoding ENCODING = Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);
    }
}
