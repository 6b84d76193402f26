package dev.bursar.command.vault;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.secret.LinkedDocuments;
import dev.bursar.kernel.secret.LinkedDocuments.Document;
import dev.bursar.kernel.secret.LinkedDocuments.NewDocument;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.support.TransactionTemplate;

/** A tenant's writes take turns under a lock, so that no document gains a child while it is being deleted. */
public final class VaultLinkedDocuments implements LinkedDocuments {

    /** Keys share this many counters, which bounds a tenant's rows and keeps users' names out of them. */
    private static final int OWNERS = 4_096;

    /** Bounds what the driver buffers while a chain is read. */
    private static final long BYTES_PER_QUERY = 1024 * 1024;

    private static final int PURGE_BATCH = 5_000;

    /** A row's header and index entries count too, or tiny documents could fill the disk. */
    private static final String SIZE = "(octet_length(ciphertext) + 2 * octet_length(id) + 200)";

    private static final String INSERT = """
            with added as (
              insert into vault_document (tenant_id, id, parent_id, owner, expires_at, ciphertext)
              select :tenant, id, parent_id, :owner, coalesce(expires_at::timestamptz, 'infinity'), ciphertext
              from unnest(:ids::text[], :parents::text[], :expiries::text[], :ciphertexts::bytea[])
                   as document (id, parent_id, expires_at, ciphertext)
              returning %s as size)
            insert into vault_document_use as use select :tenant, :owner, sum(size) from added
            on conflict (tenant_id, owner) do update set bytes = use.bytes + excluded.bytes
            """.formatted(SIZE);

    private static final String DELETE_CHILDLESS = """
            with gone as (
              delete from vault_document document where tenant_id = :tenant and id = any (:ids)
              and not exists (select from vault_document where tenant_id = :tenant and parent_id = document.id offset 0)
              returning parent_id, owner, %s as size),
            counted as (
              update vault_document_use use set bytes = bytes - size
              from (select owner, sum(size) as size from gone group by owner) freed
              where tenant_id = :tenant and use.owner = freed.owner)
            select distinct parent_id from gone where parent_id is not null
            """.formatted(SIZE);

    private static final String CHAIN = """
            with recursive chain (id, parent_id, size, depth) as (
              select id, parent_id, octet_length(ciphertext), 0 from vault_document where tenant_id = :tenant and id = :id
              union all
              select parent.*, depth + 1 from chain, lateral (
                select id, parent_id, octet_length(ciphertext) from vault_document
                where tenant_id = :tenant and id = chain.parent_id limit 1) parent
              where depth < 100000)
            select id, size from chain order by depth desc
            """;

    private final JdbcClient jdbc;
    private final TransactionTemplate transactions;
    private final DataKeys dataKeys;
    private final Clock clock;

    private record Sized(String id, long bytes) {}

    public VaultLinkedDocuments(JdbcClient jdbc, TransactionTemplate transactions, DataKeys dataKeys, Clock clock) {
        this.jdbc = jdbc;
        this.transactions = transactions;
        this.dataKeys = dataKeys;
        this.clock = clock;
    }

    @Override
    public boolean putAll(Requester owner, List<NewDocument> documents) {
        TenantId tenantId = owner.tenantId();
        AesKey key = DataKeys.orUnavailable(() -> dataKeys.of(tenantId));
        byte[][] ciphertexts = documents.stream()
                .map(document -> key.seal(document.content(), context(tenantId, document.id(), document.parentId())))
                .toArray(byte[][]::new);
        List<String> ids = documents.stream().map(NewDocument::id).toList();
        String parentId = documents.get(0).parentId();
        return whileLocked(tenantId, () -> {
            if (parentId != null && sizeOf(tenantId, parentId).isEmpty()) {
                return false;
            }
            List<String> parentsOfReplaced = deleteChildless(tenantId, ids);
            jdbc.sql(INSERT)
                    .param("tenant", tenantId.value())
                    .param("owner", numberOf(owner))
                    .param("ids", ids.toArray(String[]::new))
                    .param(
                            "parents",
                            documents.stream().map(NewDocument::parentId).toArray(String[]::new))
                    .param("expiries", documents.stream().map(this::expiryOf).toArray(String[]::new))
                    .param("ciphertexts", ciphertexts)
                    .update();
            // Only now, since the new documents may follow them.
            deleteWithAncestors(tenantId, parentsOfReplaced);
            return true;
        });
    }

    @Override
    public Optional<Document> get(TenantId tenantId, String id, LongConsumer beforeRead) {
        return DataKeys.orUnavailable(() -> sizeOf(tenantId, id).flatMap(bytes -> {
            // For a moment the ciphertext is there too.
            beforeRead.accept(2 * bytes);
            return read(tenantId, List.of(id)).stream().findFirst();
        }));
    }

    @Override
    public List<byte[]> chainTo(TenantId tenantId, String id, LongConsumer beforeRead) {
        return DataKeys.orUnavailable(() -> {
            List<Sized> chain = jdbc.sql(CHAIN)
                    .param("tenant", tenantId.value())
                    .param("id", id)
                    .query((row, index) -> new Sized(row.getString(1), row.getLong(2)))
                    .list();
            LongSummaryStatistics sizes = chain.stream().mapToLong(Sized::bytes).summaryStatistics();
            beforeRead.accept(sizes.getSum() + Math.max(0, sizes.getMax()));
            List<byte[]> contents = new ArrayList<>();
            List<String> ids = new ArrayList<>();
            long bytes = 0;
            for (Sized link : chain) {
                ids.add(link.id());
                bytes += link.bytes();
                if (bytes >= BYTES_PER_QUERY || link.id().equals(id)) {
                    read(tenantId, ids).forEach(document -> contents.add(document.content()));
                    ids.clear();
                    bytes = 0;
                }
            }
            return contents.size() == chain.size() ? contents : List.<byte[]>of();
        });
    }

    @Override
    public void deleteAll(TenantId tenantId, List<String> ids) {
        delete(tenantId, () -> ids);
    }

    @Override
    public Use useOf(Requester owner) {
        return DataKeys.orUnavailable(() -> jdbc.sql(
                        "select sum(bytes), sum(bytes) filter (where owner = ?) from vault_document_use where tenant_id = ?")
                .params(numberOf(owner), owner.tenantId().value())
                .query((row, index) -> new Use(row.getLong(1), row.getLong(2)))
                .single());
    }

    public void purgeExpired() {
        List<TenantId> tenants = DataKeys.orUnavailable(() -> jdbc.sql("""
                select distinct tenant_id from (
                  select tenant_id from vault_document where expires_at <= ? and owner is not null order by expires_at limit ?) due
                """)
                .params(now(), PURGE_BATCH)
                .query((row, index) -> new TenantId(row.getString(1)))
                .list());
        tenants.forEach(tenantId -> delete(tenantId, () -> expiredOf(tenantId)));
    }

    private List<String> expiredOf(TenantId tenantId) {
        return jdbc.sql(
                        "select id from vault_document where tenant_id = ? and expires_at <= ? and owner is not null order by expires_at limit ?")
                .params(tenantId.value(), now(), PURGE_BATCH)
                .query((row, index) -> row.getString(1))
                .list();
    }

    private void delete(TenantId tenantId, Supplier<List<String>> ids) {
        whileLocked(tenantId, () -> {
            deleteWithAncestors(tenantId, ids.get());
            return true;
        });
    }

    private boolean whileLocked(TenantId tenantId, BooleanSupplier work) {
        return DataKeys.orUnavailable(() -> requireNonNull(transactions.execute(status -> {
            jdbc.sql("select pg_advisory_xact_lock(hashtext(current_schema() || ' documents'), hashtext(?))")
                    .param(tenantId.value())
                    .query()
                    .listOfRows();
            return work.getAsBoolean();
        })));
    }

    private void deleteWithAncestors(TenantId tenantId, List<String> ids) {
        List<String> generation = ids;
        while (!generation.isEmpty()) {
            generation = deleteChildless(tenantId, generation);
        }
    }

    /** Returns the parents of those that it has deleted. */
    private List<String> deleteChildless(TenantId tenantId, List<String> ids) {
        return jdbc.sql(DELETE_CHILDLESS)
                .param("tenant", tenantId.value())
                .param("ids", ids.toArray(String[]::new))
                .query((row, index) -> row.getString(1))
                .list();
    }

    private Optional<Long> sizeOf(TenantId tenantId, String id) {
        return jdbc.sql(
                        "select octet_length(ciphertext) from vault_document where tenant_id = ? and id = ? and expires_at > ?")
                .params(tenantId.value(), id, now())
                .query(Long.class)
                .optional();
    }

    private List<Document> read(TenantId tenantId, List<String> ids) {
        AesKey key = dataKeys.of(tenantId);
        return jdbc.sql("""
                select id, parent_id, ciphertext from unnest(?::text[]) with ordinality as wanted (id, place)
                join vault_document using (id) where tenant_id = ? order by place
                """)
                .param(ids.toArray(String[]::new))
                .param(tenantId.value())
                .query((row, index) -> {
                    String id = row.getString(1);
                    String parentId = row.getString(2);
                    return new Document(
                            parentId,
                            key.open(row.getBytes(3), context(tenantId, id, parentId))
                                    .orElseThrow(
                                            () -> dataKeys.unreadable(tenantId, "The stored " + id, "It is lost.")));
                })
                .list();
    }

    private @Nullable String expiryOf(NewDocument document) {
        return document.lifetime() == null
                ? null
                : now().plus(document.lifetime()).toInstant().toString();
    }

    private OffsetDateTime now() {
        return clock.instant().atOffset(ZoneOffset.UTC);
    }

    private static int numberOf(Requester owner) {
        return Math.floorMod(owner.key().hashCode(), OWNERS);
    }

    /** With the parent, so that a document which was moved to another chain does not decrypt. */
    private static String context(TenantId tenantId, String id, @Nullable String parentId) {
        return VaultDocuments.context(tenantId, id) + (parentId == null ? "" : " after " + parentId);
    }
}
