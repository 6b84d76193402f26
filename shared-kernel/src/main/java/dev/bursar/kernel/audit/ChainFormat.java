package dev.bursar.kernel.audit;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.message.EventLog;
import dev.bursar.kernel.secret.Sha256;
import dev.bursar.kernel.tenant.TenantId;
import tools.jackson.core.io.JsonStringEncoder;

/** The lines of an export and their hashes, as docs/audit.md describes them. Stored hashes depend on every byte of this. */
public final class ChainFormat {
    public static final String NAME = "bursar-audit/1";

    public static final String LINE_START = "{\"hash\":\"";
    public static final int HASH_LENGTH = 64;
    public static final String AFTER_HASH = "\",";

    private ChainFormat() {}

    public static String header(TenantId tenantId) {
        return "{\"format\":\"" + NAME + "\",\"tenant_id\":" + quoted(tenantId.value()) + "}";
    }

    /** What the first event follows. */
    public static String genesis(TenantId tenantId) {
        return hash("", header(tenantId).getBytes(UTF_8));
    }

    /** All of a line that follows its hash. */
    public static String body(long seq, EventLog.Entry event) {
        return "\"seq\":" + seq + ",\"type\":" + quoted(event.type()) + ",\"revision\":" + quoted(event.revision())
                + ",\"stream_type\":" + quoted(event.aggregateType()) + ",\"stream\":" + quoted(event.aggregateId())
                + ",\"sequence\":" + event.sequence()
                + ",\"recorded_at\":\"" + event.recordedAt() + "\",\"data\":" + event.payload() + "}";
    }

    public static String line(String hash, String body) {
        return LINE_START + hash + AFTER_HASH + body;
    }

    public static String hash(String previous, byte[] body) {
        return Sha256.hexOf(previous.getBytes(US_ASCII), body);
    }

    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        JsonStringEncoder.getInstance().quoteAsString(text, quoted);
        return quoted.append('"').toString();
    }
}
