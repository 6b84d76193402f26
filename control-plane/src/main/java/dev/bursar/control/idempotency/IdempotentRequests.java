package dev.bursar.control.idempotency;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.time.Clock;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Remembers for a day what each Idempotency-Key was answered with. */
public final class IdempotentRequests {
    private static final Duration MEMORY = Duration.ofDays(1);
    /** A claim this old that has no answer belongs to a node that died. */
    private static final Duration ABANDONED_AFTER = Duration.ofMinutes(2);

    private final JdbcClient jdbc;
    private final Clock clock;

    record Answer(int status, @Nullable String etag, String body) {}

    private record Claim(
            String requestHash,
            @Nullable Integer status,
            @Nullable String etag,
            @Nullable String body) {}

    public IdempotentRequests(JdbcClient jdbc, Clock clock) {
        this.jdbc = jdbc;
        this.clock = clock;
    }

    /** Returns the earlier answer, or nothing if this is the first request and must now be served. */
    Optional<Answer> claim(String id, String requestHash) {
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
        if (earlier.status() == null || earlier.body() == null) {
            throw inUse();
        }
        return Optional.of(new Answer(earlier.status(), earlier.etag(), earlier.body()));
    }

    void complete(String id, Answer answer) {
        jdbc.sql("update idempotent_request set status = ?, etag = ?, body = ? where id = ?")
                .param(answer.status())
                .param(answer.etag())
                .params(answer.body(), id)
                .update();
    }

    void forget(String id) {
        jdbc.sql("delete from idempotent_request where id = ?").param(id).update();
    }

    private static Refusal inUse() {
        return Refusal.retryAfter(
                Duration.ofSeconds(1),
                ErrorCode.IDEMPOTENCY_KEY_IN_USE,
                "A request with this Idempotency-Key is still being served.");
    }
}
