package dev.bursar.kernel.credential;

import dev.bursar.kernel.json.WireName;

public enum Purpose implements WireName {
    LLM,
    EMBEDDING,
    BOTH
}
