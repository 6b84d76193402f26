package dev.bursar.control.input;

/** A record that is read from the request's body by {@link RecordBinder}. */
public interface JsonBody {}
