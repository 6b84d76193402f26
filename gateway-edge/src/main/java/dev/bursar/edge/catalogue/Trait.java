package dev.bursar.edge.catalogue;

import dev.bursar.kernel.json.WireName;

/** A way in which a provider or a model differs from its protocol's plain form. */
public enum Trait implements WireName {
    /** It serves the Responses API itself. */
    RESPONSES,
    KEY_OPTIONAL,
    /** It is known to list its models only to a valid key. */
    PRIVATE_MODEL_LIST,
    /** It takes earlier turns' reasoning back, as {@code reasoning_content}. */
    ECHO_REASONING,
    /** It takes only tool call ids of nine letters and digits. */
    SHORT_TOOL_IDS,
    /** It refuses {@code stream_options}, and reports usage unasked. */
    NO_STREAM_OPTIONS,
    /** For a provider, that it prefers this field to {@code max_tokens}; for a model, that it takes no other. */
    MAX_COMPLETION_TOKENS,
    DEVELOPER_ROLE,
    /** It refuses a conversation that ends with the assistant's turn. */
    NO_PREFILL,
    NO_SCHEMA_WITH_TOOLS,
    /** In chat completions it takes tools only with reasoning turned off. */
    NO_REASONING_WITH_TOOLS,
    /** Each call pays for a web search, asked for or not. */
    ALWAYS_SEARCHES,
    /** Its usage report says what it charged. */
    REPORTS_COST,
    TEMPERATURE_OR_TOP_P
}
