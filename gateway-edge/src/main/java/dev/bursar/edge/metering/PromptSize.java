package dev.bursar.edge.metering;

/** Three measures of a prompt, in tokens. */
public interface PromptSize {
    /** Images and files given by reference have no size to go by. This covers an image at current models' full detail. */
    int TOKENS_PER_ATTACHMENT = 5_000;

    /** An upper bound that costs nothing to find: a token is at least a byte. */
    long bound();

    /** A tighter bound. It runs a tokenizer, so keep it off the event loop. */
    long count();

    /** A likely figure, for billing a call whose usage never came. */
    long guess();
}
