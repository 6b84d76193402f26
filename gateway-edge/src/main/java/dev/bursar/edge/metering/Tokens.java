package dev.bursar.edge.metering;

import com.knuddels.jtokkit.Encodings;
import com.knuddels.jtokkit.api.Encoding;
import com.knuddels.jtokkit.api.EncodingType;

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

    public static long guessFromBytes(long bytes) {
        return (bytes + BYTES_PER_TOKEN - 1) / BYTES_PER_TOKEN;
    }

    /** Loaded on first use: most nodes never count. */
    private static final class Vocabulary {
        static final Encoding ENCODING = Encodings.newLazyEncodingRegistry().getEncoding(EncodingType.O200K_BASE);
    }
}
