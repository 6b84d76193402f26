package dev.bursar.edge.metering;

import java.util.function.LongUnaryOperator;

/** Three measures of a prompt, in tokens. */
public interface PromptSize {
    /** Images and files given by reference have no size to go by. This covers an image at current models' full detail. */
    int TOKENS_PER_ATTACHMENT = 5_000;

    /** An upper bound that costs nothing to find: a token is at least a byte. */
    long bound();

    /**
     * A tighter bound. It runs a tokenizer, so keep it off the event loop.
     *
     * @param enough counting may stop once it has passed this
     */
    long count(long enough);

    /** A likely figure, for billing a call whose usage never came. */
    long guess();

    default int attachments() {
        return 0;
    }

    record Known(long bound, long guess) implements PromptSize {
        @Override
        public long count(long enough) {
            return bound;
        }
    }

    /** This prompt with tokens that its text does not show, such as earlier turns that the provider keeps itself. */
    default PromptSize after(long earlierTokens) {
        return after(new Known(earlierTokens, earlierTokens));
    }

    default PromptSize after(Known earlier) {
        return map(tokens -> tokens + earlier.bound(), tokens -> tokens + earlier.guess());
    }

    /** This prompt, read several times. */
    default PromptSize times(int readings) {
        return map(tokens -> tokens * readings, tokens -> tokens * readings);
    }

    private PromptSize map(LongUnaryOperator ofBound, LongUnaryOperator ofGuess) {
        PromptSize own = this;
        return new PromptSize() {
            @Override
            public long bound() {
                return ofBound.applyAsLong(own.bound());
            }

            @Override
            public long count(long enough) {
                return ofBound.applyAsLong(own.count(enough));
            }

            @Override
            public long guess() {
                return ofGuess.applyAsLong(own.guess());
            }

            @Override
            public int attachments() {
                return own.attachments();
            }
        };
    }
}
