package dev.bursar.kernel.error;

/** What is wrong with one field. The message never repeats the value, which could be a secret. */
public record FieldError(String field, String message) {}
