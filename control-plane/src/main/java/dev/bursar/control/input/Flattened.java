package dev.bursar.control.input;

/** A record whose fields stand beside those of the record that contains it. */
public interface Flattened {}
