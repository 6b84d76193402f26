package dev.bursar.kernel.secret;

import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * {@link Documents} that can follow a parent, so that what several have in common is stored once. All methods block.
 * A reader's {@code beforeRead} is told how many bytes of memory the read will take, and may throw to prevent that.
 */
public interface LinkedDocuments {

    /** @param lifetime null for one that is never changed, and lasts exactly as long as another follows it */
    @SuppressWarnings("ArrayRecordComponent") // Nothing compares documents.
    record NewDocument(
            String id,
            @Nullable String parentId,
            byte[] content,
            @Nullable Duration lifetime) {}

    @SuppressWarnings("ArrayRecordComponent") // Nothing compares documents.
    record Document(@Nullable String parentId, byte[] content) {}

    /** The bytes that are stored. */
    record Use(long ofTenant, long ofKey) {}

    /**
     * Stores all or none, in place of any with the same ids. Only the first may follow a document that is not among them.
     *
     * @return false if that parent is gone
     */
    boolean putAll(Requester owner, List<NewDocument> documents);

    /** Empty if this tenant has no such document, or it has expired. It also finds what {@link Documents} has stored. */
    Optional<Document> get(TenantId tenantId, String id, LongConsumer beforeRead);

    /** The contents of a document's ancestors, oldest first, and then its own. Empty if it is gone. */
    List<byte[]> chainTo(TenantId tenantId, String id, LongConsumer beforeRead);

    /** Also deletes the ancestors that nothing follows any more. */
    void deleteAll(TenantId tenantId, List<String> ids);

    Use useOf(Requester owner);
}
