package dev.bursar.kernel.error;

import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;

public final class Causes {
    private static final int MAX_DEPTH = 32;

    private Causes() {}

    /** Waits for a result that is bounded in time, and throws its refusal unwrapped. */
    public static <T> T join(CompletableFuture<T> result) {
        try {
            return result.join();
        } catch (CompletionException failure) {
            throw find(failure, Refusal.class).orElseThrow(() -> failure);
        }
    }

    /** The first failure of a type in a chain of causes, which frameworks and futures wrap at will. */
    public static <T extends Throwable> Optional<T> find(Throwable failure, Class<T> type) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_DEPTH)
                .filter(type::isInstance)
                .map(type::cast)
                .findFirst();
    }
}
