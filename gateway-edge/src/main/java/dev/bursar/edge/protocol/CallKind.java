package dev.bursar.edge.protocol;

import dev.bursar.kernel.model.ModelType;

/** What a call is for, and so how its body is laid out. */
public enum CallKind {
    CHAT(ModelType.CHAT),
    COMPLETION(ModelType.CHAT),
    MESSAGES(ModelType.CHAT),
    RESPONSES(ModelType.CHAT),
    GEMINI(ModelType.CHAT),
    COUNTING(ModelType.CHAT),
    EMBEDDING(ModelType.EMBEDDING),
    IMAGE(ModelType.IMAGE),
    SPEECH(ModelType.SPEECH),
    TRANSCRIPTION(ModelType.TRANSCRIPTION),
    MODERATION(ModelType.MODERATION);

    private final ModelType modelType;

    CallKind(ModelType modelType) {
        this.modelType = modelType;
    }

    public static CallKind of(String endpoint) {
        return switch (endpoint) {
            case "chat.completions" -> CHAT;
            case "completions" -> COMPLETION;
            case "messages" -> MESSAGES;
            case "responses" -> RESPONSES;
            case "generate_content" -> GEMINI;
            case "messages.count_tokens", "count_tokens" -> COUNTING;
            case "embeddings", "embed_content" -> EMBEDDING;
            case "images.generations", "images.edits", "images.variations" -> IMAGE;
            case "audio.speech" -> SPEECH;
            case "audio.transcriptions", "audio.translations" -> TRANSCRIPTION;
            case "moderations" -> MODERATION;
            default -> throw new IllegalArgumentException("No kind of call is named " + endpoint);
        };
    }

    public ModelType modelType() {
        return modelType;
    }

    public boolean answersInText() {
        return this != COUNTING && (modelType == ModelType.CHAT || this == TRANSCRIPTION || this == IMAGE);
    }
}
