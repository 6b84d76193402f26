package dev.bursar.kernel.message;

/** A question to the read models, whose answer is an {@code R}. */
public interface Query<R> {}
