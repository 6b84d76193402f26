package dev.bursar.query.chain;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.audit.ChainFormat;
import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.tenant.TenantId;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;

/** One event's place in its tenant's chain. */
record Link(long seq, long position, String hash) {
    /** Few enough that a block stays in its row. The blocks depend on the events alone, so a rebuild gives the same rows. */
    static final int POSITIONS_PER_BLOCK = 48;

    private static final int HASH_BYTES = 32;
    private static final int BYTES = Long.BYTES + HASH_BYTES;

    /** SQL for whether the chain has {@code claim}, a row with a tenant, seq, position and hash. */
    static final String IS_IN_CHAIN = """
        exists (select from audit_block where tenant_id = claim.tenant_id and block = claim.position / %d and first_seq <= claim.seq
                and claim.hash = encode(substring(links from (claim.seq - first_seq)::int * %d + 9 for 32), 'hex'))
        """.formatted(POSITIONS_PER_BLOCK, BYTES);

    static List<Link> decode(long firstSeq, byte[] block) {
        return IntStream.range(0, block.length / BYTES)
                .mapToObj(index -> new Link(
                        firstSeq + index,
                        ByteBuffer.wrap(block).getLong(index * BYTES),
                        HexFormat.of().formatHex(block, index * BYTES + Long.BYTES, (index + 1) * BYTES)))
                .toList();
    }

    static Link in(ResultSet row) throws SQLException {
        return new Link(row.getLong("seq"), row.getLong("position"), row.getString("hash"));
    }

    static Link before(TenantId tenantId) {
        return new Link(0, EventLog.START, ChainFormat.genesis(tenantId));
    }

    Link next(EventLog.Entry event) {
        return new Link(
                seq + 1,
                event.position(),
                ChainFormat.hash(hash, ChainFormat.body(seq + 1, event).getBytes(UTF_8)));
    }

    String hex() {
        return HexFormat.of().toHexDigits(position) + hash;
    }
}
