package dev.bursar.edge.metering;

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
        PromptSize own = this;
        return new PromptSize() {
            @Override
            public long bound() {
                return own.bound() + earlierTokens;
            }

            @Override
            public long count(long enough) {
                return own.count(enough) + earlierTokens;
            }

            @Override
            public long guess() {
                return own.guess() + earlierTokens;
            }

            @Override
            public int attachments() {
                return own.attachments();
            }
        };
    }
}
