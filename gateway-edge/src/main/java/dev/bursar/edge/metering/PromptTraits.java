package dev.bursar.edge.metering;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.edge.wire.RawObject;
import dev.bursar.kernel.json.JsonFaults;
import java.util.Set;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;

/**
 * What a request has, at any depth and in any protocol, that brings other prices into play.
 *
 * @param cacheMarks whether it asks Claude to cache
 * @param longCache whether it asks for a cache that lasts an hour or more
 * @param media whether it may have audio or images that are no attachments, such as those of a stored prompt
 * @param lateTools whether its conversation declares tools
 */
public record PromptTraits(boolean cacheMarks, boolean longCache, boolean media, boolean lateTools) {
    private static final Set<String> CACHE_SETTINGS =
            Set.of("cache_control", "prompt_cache_options", "prompt_cache_breakpoint");
    private static final Set<String> SHORT_LIFETIMES = Set.of("5m", "30m");
    private static final Set<String> MEDIA_FIELDS = Set.of(
            "audio",
            "audio_url",
            "input_audio",
            "video_url",
            "video_id",
            "file_id",
            "cachedContent",
            "cached_content",
            "urlContext",
            "url_context");
    private static final Set<String> TOOL_DECLARATIONS =
            Set.of("additional_tools", "tool_search_output", "tool_addition");

    /** Goes by tokens, so that neither a prompt's text nor an escaped name misleads it. */
    public static PromptTraits of(RawObject body) {
        boolean cacheMarks = false;
        boolean longCache = false;
        boolean media = false;
        boolean lateTools = false;
        try (JsonParser parser = body.tokens()) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                String name = requireNonNullElse(parser.currentName(), "");
                if (token == JsonToken.START_OBJECT || token == JsonToken.VALUE_STRING) {
                    cacheMarks |= name.equals("cache_control");
                    media |= MEDIA_FIELDS.contains(name);
                }
                if (token == JsonToken.VALUE_STRING) {
                    longCache |= name.equals("ttl") && isLongLifetime(parser);
                    lateTools |= name.equals("type") && TOOL_DECLARATIONS.contains(parser.getString());
                }
            }
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        }
        return new PromptTraits(cacheMarks, longCache, media, lateTools);
    }

    private static boolean isLongLifetime(JsonParser parser) {
        String holder =
                requireNonNullElse(parser.streamReadContext().getParent().currentName(), "");
        return CACHE_SETTINGS.contains(holder) && !SHORT_LIFETIMES.contains(parser.getString());
    }

    /** With earlier turns that are not in the request, and so could have anything. */
    public PromptTraits withHistory() {
        return new PromptTraits(true, true, true, lateTools);
    }
}
