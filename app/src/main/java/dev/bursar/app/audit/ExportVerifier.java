package dev.bursar.app.audit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.audit.ChainFormat;
import dev.bursar.kernel.audit.Checkpoint;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.tenant.TenantId;
import java.io.IOException;
import java.security.PublicKey;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Checks an export line by line, keeping only the hash before. */
final class ExportVerifier {
    private static final Pattern HEADER =
            Pattern.compile("\\{\"format\":\"([\\w/-]{1,40})\",\"tenant_id\":\"(\\w{1,64})\"}");
    private static final Pattern EVENT = Pattern.compile(
            Pattern.quote(ChainFormat.LINE_START) + "([0-9a-f]{64})" + ChainFormat.AFTER_HASH + "\"seq\":(\\d{1,18}),");
    private static final int BODY_START =
            ChainFormat.LINE_START.length() + ChainFormat.HASH_LENGTH + ChainFormat.AFTER_HASH.length();

    private final PublicKey key;
    private final Optional<Checkpoint> earlier;
    private String hash = "";
    private long seq;

    record Verdict(boolean intact, String text) {}

    ExportVerifier(PublicKey key, Optional<Checkpoint> earlier) {
        this.key = key;
        this.earlier = earlier;
    }

    /** With or without the object around it. */
    static Optional<Checkpoint> checkpointIn(String text) {
        try {
            JsonNode tree = Json.API.readTree(text);
            JsonNode own = tree.has("checkpoint") ? tree.path("checkpoint") : tree;
            return Stream.of("tenant_id", "hash", "signed_at", "signature")
                            .allMatch(name -> own.path(name).isString())
                    ? Optional.of(Json.API.treeToValue(own, Checkpoint.class))
                    : Optional.empty();
        } catch (JacksonException notOne) {
            return Optional.empty();
        }
    }

    Verdict verify(Lines lines) throws IOException {
        Matcher header = HEADER.matcher(new String(requireNonNullElse(lines.next(), new byte[0]), UTF_8));
        if (!header.matches()) {
            return fault(
                    Math.max(1, lines.number()),
                    "is not the header of an audit export. It was edited, reformatted or dropped, or this is another kind of file.");
        }
        if (!header.group(1).equals(ChainFormat.NAME)) {
            return fault(
                    lines.number(),
                    "names the format " + header.group(1) + ", which this version of Bursar does not know.");
        }
        TenantId tenantId = new TenantId(header.group(2));
        if (earlier.filter(kept -> !kept.tenantId().equals(tenantId)).isPresent()) {
            return fault(lines.number(), "names another tenant than the checkpoint that you kept.");
        }
        hash = ChainFormat.genesis(tenantId);
        for (byte[] line = lines.next(); line != null; line = lines.next()) {
            Matcher event = eventIn(line);
            if (!event.lookingAt()) {
                return conclude(new String(line, UTF_8), tenantId, lines);
            }
            Optional<Verdict> fault = follow(line, event, lines);
            if (fault.isPresent()) {
                return fault.get();
            }
        }
        return fault(
                lines.number() + 1,
                "is missing: the export was cut off after event " + seq + ", before its checkpoint.");
    }

    private Optional<Verdict> follow(byte[] line, Matcher event, Lines lines) throws IOException {
        long number = lines.number();
        long claimed = Long.parseLong(event.group(2));
        if (claimed != seq + 1) {
            return Optional.of(fault(
                    number,
                    "has event " + claimed + " where event " + (seq + 1)
                            + " belongs: lines were dropped, repeated or reordered."));
        }
        if (!ChainFormat.hash(hash, Arrays.copyOfRange(line, BODY_START, line.length))
                .equals(event.group(1))) {
            return Optional.of(fault(
                    number,
                    lines.next() == null
                            ? "was cut off."
                            : seq == 0 ? "was edited, or the header before it was." : "was edited."));
        }
        hash = event.group(1);
        seq = claimed;
        return earlier.filter(kept -> kept.seq() == seq && !kept.hash().equals(hash))
                .map(kept ->
                        fault(number, "differs from the checkpoint that you kept: history up to here was rewritten."));
    }

    private Verdict conclude(String line, TenantId tenantId, Lines lines) throws IOException {
        long number = lines.number();
        Checkpoint checkpoint =
                checkpointIn(line).filter(parsed -> parsed.line().equals(line)).orElse(null);
        if (checkpoint == null) {
            return fault(
                    number,
                    lines.next() == null
                            ? "was cut off or edited."
                            : "was edited: it is neither an event nor a checkpoint.");
        }
        if (!checkpoint.isSignedBy(key)) {
            return fault(
                    number,
                    "has a signature that does not match. The checkpoint was edited, or the key is another installation's.");
        }
        if (checkpoint.seq() != seq) {
            return fault(
                    number,
                    "is the checkpoint of " + checkpoint.seq() + " events, and comes after " + seq
                            + ": lines were dropped, added or reordered.");
        }
        if (!checkpoint.hash().equals(hash) || !checkpoint.tenantId().equals(tenantId)) {
            return fault(
                    number, "signs another history: a line above was edited, and the hashes after it were made anew.");
        }
        if (lines.next() != null) {
            return fault(lines.number(), "was added after the checkpoint.");
        }
        return earlier.filter(kept -> kept.seq() > seq)
                .map(kept -> fault(
                        number,
                        "ends the export before the checkpoint that you kept, which has " + kept.seq() + " events."))
                .orElse(new Verdict(
                        true,
                        "Intact: " + seq + " events of " + tenantId + ", signed at " + checkpoint.signedAt() + "."));
    }

    private static Matcher eventIn(byte[] line) {
        return EVENT.matcher(new String(line, 0, Math.min(line.length, 2 * BODY_START), ISO_8859_1));
    }

    private static Verdict fault(long line, String what) {
        return new Verdict(false, "Not intact: line " + line + " " + what);
    }
}
