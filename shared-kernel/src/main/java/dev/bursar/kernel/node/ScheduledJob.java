package dev.bursar.kernel.node;

/** Work that every worker node runs every few seconds, so it must be safe to run on several at once. */
public interface ScheduledJob extends Runnable {}
