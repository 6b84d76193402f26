package dev.bursar.kernel.message;

/** The public state of one aggregate. */
public interface View {
    /** The sequence number of the aggregate's latest event. */
    long version();
}
