package dev.bursar.kernel.limit;

import dev.bursar.kernel.json.WireName;

/** What a limit counts. Cost is in nano-dollars. */
public enum Metric implements WireName {
    COST,
    REQUESTS,
    TOKENS,
    TOKENS_IN,
    TOKENS_OUT
}
