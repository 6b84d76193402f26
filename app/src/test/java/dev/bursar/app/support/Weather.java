package dev.bursar.app.support;

import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The conversation that every fake provider can hold. Asked with tools, the model thinks, says a few words and calls
 * two tools at once. Given their results, it repeats them. Each turn uses 1,000 tokens, 600 of them cached, and writes 100.
 */
public final class Weather {
    public static final String SYSTEM = "Be brief.";
    public static final String QUESTION = "Wetter in Zürich?";
    public static final String THOUGHT = "Two tools are needed.";
    public static final String PREAMBLE = "Let me look.";
    /** As long as Gemini's, and with every character that a tool call's id may not have. */
    public static final String SIGNATURE = "Ab+/".repeat(99) + "Zg==";

    public static final String ARGUMENTS = "{\"city\":\"Zürich\"}";
    public static final String SCHEMA =
            Client.json("{'type':'object','properties':{'city':{'type':'string'}},'required':['city']}");
    public static final long TURN_COST = 2_880_000;

    private Weather() {}

    public static String report(Stream<String> results) {
        return "Results: " + results.collect(Collectors.joining(", "));
    }
}
