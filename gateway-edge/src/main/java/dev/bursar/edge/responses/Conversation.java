package dev.bursar.edge.responses;

import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.Tokens;
import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.credential.CredentialId;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ArrayNode;

/**
 * A stored response with all that led to it, so that any provider can continue from it.
 *
 * @param parts JSON arrays of items, oldest first. They stay unparsed, since a provider that holds the response needs none
 * @param lastPartId null if the parts are not stored as such, which is so in format 1
 * @param heldBy the credential whose provider keeps a copy of its own; null if the response was translated
 * @param countedTokens 0 if the provider gave no count
 */
record Conversation(
        List<byte[]> parts,
        @Nullable String lastPartId,
        @Nullable CredentialId heldBy,
        long countedTokens) {

    /** A turn has two parts: its input and its output. */
    int turns() {
        return parts.size() / 2;
    }

    ArrayNode items() {
        ArrayNode items = Trees.NODES.arrayNode();
        parts.forEach(part -> ResponseStore.parse(part).forEach(items::add));
        return items;
    }

    /** The bound allows for another model's tokenizer, which can make more of the same text. */
    PromptSize.Known size() {
        return countedTokens > 0
                ? new PromptSize.Known(countedTokens + countedTokens / 2, countedTokens)
                : new PromptSize.Known(bytes(), Tokens.guessFromBytes(bytes()));
    }

    long bytes() {
        return parts.stream().mapToLong(part -> part.length).sum();
    }
}
