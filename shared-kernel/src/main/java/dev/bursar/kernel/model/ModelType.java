package dev.bursar.kernel.model;

import dev.bursar.kernel.json.WireName;

/** The kind of call that a model serves. */
public enum ModelType implements WireName {
    CHAT,
    EMBEDDING,
    IMAGE,
    SPEECH,
    TRANSCRIPTION,
    MODERATION
}
