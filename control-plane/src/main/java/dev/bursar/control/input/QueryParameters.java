package dev.bursar.control.input;

/** A record that is read from the request's query string by {@link RecordBinder}. */
public interface QueryParameters {}
