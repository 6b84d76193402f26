package dev.bursar.edge.routing;

/** The protocols in which providers take a conversation. */
public enum Protocol {
    CHAT,
    ANTHROPIC,
    GEMINI,
    CONVERSE
}
