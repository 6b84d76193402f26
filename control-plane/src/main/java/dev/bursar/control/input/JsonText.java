package dev.bursar.control.input;

/** A JSON object, given as itself or inside a string. */
public record JsonText(String text) {}
