package dev.bursar.edge.memory;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * A large value that can be dropped before its holders are. A stream's operators keep every object that led up to them
 * for as long as it runs, so those reach the prompt only through one of these.
 */
public final class Held<T> {
    private volatile @Nullable T value;

    private Held(T value) {
        this.value = value;
    }

    /** It is dropped with the values of the lease that this thread works under, if there is one. */
    public static <T> Held<T> of(T value) {
        return new Held<>(value).tieToCurrentLease();
    }

    public Held<T> tieToCurrentLease() {
        ThreadCharges.tie(this);
        return this;
    }

    public T get() {
        return requireNonNull(value, "The value was dropped with its lease");
    }

    void drop() {
        value = null;
    }
}
