package dev.bursar.kernel.money;

import org.jspecify.annotations.Nullable;

/** Something that providers charge for. Token and character prices are per million; the others are per one. */
public enum Unit {
    INPUT,
    OUTPUT,
    CACHE_READ,
    CACHE_WRITE,
    CACHE_WRITE_1H,
    AUDIO_INPUT,
    AUDIO_OUTPUT,
    AUDIO_CACHE_READ,
    IMAGE_INPUT,
    IMAGE_OUTPUT,
    CHARACTER,
    IMAGE,
    SECOND,
    WEB_SEARCH;

    /** The unit whose price applies if this one has none. */
    @Nullable
    Unit fallback() {
        return switch (this) {
            case CACHE_READ, CACHE_WRITE, AUDIO_INPUT, IMAGE_INPUT -> INPUT;
            case CACHE_WRITE_1H -> CACHE_WRITE;
            case AUDIO_CACHE_READ -> CACHE_READ;
            case AUDIO_OUTPUT, IMAGE_OUTPUT -> OUTPUT;
            case INPUT, OUTPUT, CHARACTER, IMAGE, SECOND, WEB_SEARCH -> null;
        };
    }

    /** Whether this is the unit itself, or a kind of it that can have its own price. */
    boolean isKindOf(Unit unit) {
        Unit wider = fallback();
        return this == unit || (wider != null && wider.isKindOf(unit));
    }

    public boolean isToken() {
        return isKindOf(INPUT) || isKindOf(OUTPUT);
    }
}
