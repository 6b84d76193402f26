package dev.bursar.control.idempotency;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Documents;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Clock;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Remembers for a day what each Idempotency-Key was answered with. The body is in the vault, since it can have personal data. */
public final class IdempotentRequests {
    private static final Duration MEMORY = Duration.ofDays(1);
    /** A claim this old that has no answer belongs to a node that died. */
    private static final Duration ABANDONED_AFTER = Duration.ofMinutes(2);

    private final JdbcClient jdbc;
    private final Documents documents;
    private final Clock clock;

    record Answer(int status, @Nullable String etag, String body) {}

    private record Claim(
            String requestHash,
            @Nullable Integer status,
            @Nullable String etag,
            @Nullable String body) {}

    public IdempotentRequests(JdbcClient jdbc, Documents documents, Clock clock) {
        this.jdbc = jdbc;
        this.documents = documents;
        this.clock = clock;
    }

    /** Returns the earlier answer, or nothing if this is the first request and must now be served. */
    Optional<Answer> claim(TenantId tenantId, String id, String requestHash) {
        OffsetDateTime now = clock.instant().atOffset(ZoneOffset.UTC);
        jdbc.sql(
                        "delete from idempotent_request where claimed_at < ? or (id = ? and status is null and claimed_at < ?)")
                .params(now.minus(MEMORY), id, now.minus(ABANDONED_AFTER))
                .update();
        int claimed = jdbc.sql(
                        "insert into idempotent_request (id, request_hash, claimed_at) values (?, ?, ?) on conflict do nothing")
                .params(id, requestHash, now)
                .update();
        if (claimed == 1) {
            return Optional.empty();
        }
        Claim earlier = jdbc.sql("select * from idempotent_request where id = ?")
                .param(id)
                .query(Claim.class)
                .optional()
                .orElseThrow(IdempotentRequests::inUse);
        if (!earlier.requestHash().equals(requestHash)) {
            throw new Refusal(
                    ErrorCode.IDEMPOTENCY_KEY_REUSED, "This Idempotency-Key was already used for a different request.");
        }
        if (earlier.status() == null) {
            throw inUse();
        }
        // Rows that earlier versions wrote have the body themselves.
        String body = Optional.ofNullable(earlier.body())
                .or(() -> documents.get(tenantId, documentId(id)).map(bytes -> new String(bytes, UTF_8)))
                .orElseThrow(IdempotentRequests::inUse);
        return Optional.of(new Answer(earlier.status(), earlier.etag(), body));
    }

    void complete(TenantId tenantId, String id, Answer answer) {
        documents.put(tenantId, documentId(id), answer.body().getBytes(UTF_8), MEMORY);
        jdbc.sql("update idempotent_request set status = ?, etag = ? where id = ?")
                .param(answer.status())
                .param(answer.etag())
                .param(id)
                .update();
    }

    void forget(String id) {
        jdbc.sql("delete from idempotent_request where id = ?").param(id).update();
    }

    private static String documentId(String id) {
        return "answer/" + id;
    }

    private static Refusal inUse() {
        return Refusal.retryAfter(
                Duration.ofSeconds(1),
                ErrorCode.IDEMPOTENCY_KEY_IN_USE,
                "A request with this Idempotency-Key is still being served.");
    }
}
