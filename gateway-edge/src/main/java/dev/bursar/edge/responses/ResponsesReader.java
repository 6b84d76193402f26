package dev.bursar.edge.responses;

import dev.bursar.edge.openai.OpenAiUsage;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.protocol.Progress;
import dev.bursar.edge.protocol.ProviderError;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.money.Extras;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Meters a response that passes through. */
final class ResponsesReader implements AnswerReader {
    private final Link link;
    private long streamedSearches;
    private JsonNode response = MissingNode.getInstance();

    ResponsesReader(Link link) {
        this.link = link;
    }

    /** The finished response. */
    JsonNode response() {
        return response;
    }

    @Override
    public Progress progress() {
        return response.isMissingNode() ? Progress.ANSWERING : Progress.CLOSED;
    }

    @Override
    public void readWhole(JsonNode body) {
        if (!body.path("output").isArray() && !body.hasNonNull("error")) {
            OpenAiUsage.meter(body, link);
            throw AnswerReader.notAnAnswer();
        }
        body.path("output")
                .forEach(item -> item.path("content")
                        .forEach(
                                part -> link.meter().addOutput(part.path("text").stringValue(""))));
        end(body);
    }

    @Override
    public void readEvent(@Nullable String name, JsonNode event) {
        switch (event.path("type").stringValue("")) {
            case "error" -> throw failure(event);
            case "response.completed", "response.incomplete" -> end(event.path("response"));
            case "response.failed" -> {
                end(event.path("response"));
                throw ProviderError.within(Trees.object(), link.key());
            }
            case "response.output_item.done" -> {
                if (isSearch(event.path("item"))) {
                    meterSearches(++streamedSearches);
                }
            }
            default -> {
                if (event.hasNonNull("error")) {
                    throw failure(event);
                }
                link.meter().begin();
                link.meter().addOutput(event.path("delta").stringValue(""));
            }
        }
    }

    private RuntimeException failure(JsonNode event) {
        OpenAiUsage.meter(event, link);
        return ProviderError.within(event, link.key());
    }

    private void end(JsonNode ended) {
        if (!ended.path("output").isEmpty()) {
            meterSearches(ended.path("output")
                    .valueStream()
                    .filter(ResponsesReader::isSearch)
                    .count());
        }
        OpenAiUsage.meter(ended, link);
        ProviderError.throwIfAny(ended, link.key());
        link.meter().begin();
        response = ended;
    }

    /** Opening a page and looking in it have no fee. */
    private static boolean isSearch(JsonNode item) {
        return item.path("type").asString("").equals("web_search_call")
                && item.at("/action/type").stringValue("search").equals("search");
    }

    private void meterSearches(long searches) {
        link.meter().setItems(Extras.ofWebSearches(searches), false);
    }
}
