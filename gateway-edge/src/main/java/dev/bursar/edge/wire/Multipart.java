package dev.bursar.edge.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.bursar.edge.memory.ChunkedBuffer;
import dev.bursar.edge.memory.Memory;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A {@code multipart/form-data} body. It is written anew for the provider, so both see the same fields. */
public final class Multipart {
    private static final int MAX_PARTS = 200;
    private static final int PIECE_LENGTH = 64 * 1024;
    private static final Pattern BOUNDARY =
            Pattern.compile("(?i)^multipart/form-data\\s*;.*?\\bboundary=(?:\"([^\"]{1,200})\"|([^;\\s]{1,200}))");
    private static final Pattern NAME = Pattern.compile(
            "(?im)^content-disposition:\\s*form-data.*?;\\s*name=(?:\"([\\w\\[\\]-]{1,100})\"|([\\w\\[\\]-]{1,100})(?:;|$))");
    private static final Pattern FILE_NAME = Pattern.compile(
            "(?im)^content-disposition:.*;\\s*filename\\*?=(?:\"((?:[^\"\\\\\\r\\n]|\\\\.){0,500})\"|([^;\"\\\\\\s]{0,500}))");
    private static final Pattern TYPE = Pattern.compile("(?im)^content-type:\\s*([ -~]{1,200})$");

    private final List<Entry> entries = new ArrayList<>();

    /** @param content a character per byte */
    public record Entry(
            String name,
            @Nullable String fileName,
            @Nullable String type,
            String content) {
        public String text() {
            Memory.CURRENT.take(content.length());
            return Texts.decode(content.getBytes(ISO_8859_1));
        }
    }

    public Multipart(@Nullable String contentType, byte[] body) {
        String delimiter = "\r\n--"
                + group(BOUNDARY, String.valueOf(contentType))
                        .orElseThrow(() -> malformed("must be multipart/form-data with a boundary"));
        // One copy is searched, and the parts are another.
        Memory.CURRENT.take(2 * Memory.sizeOfArray(body.length));
        String text = "\r\n" + new String(body, ISO_8859_1);
        int at = text.indexOf(delimiter);
        while (at < 0 || !text.startsWith("--", at + delimiter.length())) {
            int headersEnd = text.indexOf("\r\n\r\n", at + 1);
            int end = text.indexOf(delimiter, at + 1);
            if (at < 0
                    || headersEnd < 0
                    || end < headersEnd + 4
                    || headersEnd - at > 4_096
                    || entries.size() == MAX_PARTS) {
                throw malformed("is not whole multipart/form-data of at most " + MAX_PARTS + " parts");
            }
            String headers = text.substring(at + delimiter.length(), headersEnd);
            entries.add(new Entry(
                    group(NAME, headers).orElseThrow(() -> malformed("has a part with no plain name")),
                    group(FILE_NAME, headers).orElse(null),
                    group(TYPE, headers).orElse(null),
                    text.substring(headersEnd + 4, end)));
            at = end;
        }
        Memory.CURRENT.release(Memory.sizeOfArray(body.length));
    }

    public static boolean isType(@Nullable String contentType) {
        return contentType != null && contentType.regionMatches(true, 0, "multipart/", 0, "multipart/".length());
    }

    public List<Entry> entries() {
        return entries;
    }

    /** A form's field as JSON would have it: numbers and booleans are told by their look. */
    public Field field(String name) {
        List<Entry> found =
                entries.stream().filter(entry -> entry.name().equals(name)).toList();
        Field absent = Field.absent(name);
        absent.require(found.size() < 2, "is given more than once");
        if (found.isEmpty()) {
            return absent;
        }
        String text = found.get(0).text();
        boolean plain = !name.equals("model") && text.matches("\\d{1,18}|[Tt]rue|[Ff]alse");
        return Field.of(
                name, plain ? Trees.readOrMissing(text.toLowerCase(Locale.ROOT)) : Trees.NODES.stringNode(text));
    }

    /** @param boundary must be unguessable, so that no content can hold it */
    public byte[] write(String model, Set<String> removed, String boundary) {
        ChunkedBuffer out = new ChunkedBuffer(Memory.CURRENT);
        Stream.concat(
                        Stream.of(new Entry("model", null, null, model)),
                        entries.stream()
                                .filter(entry -> !entry.name().equals("model") && !removed.contains(entry.name())))
                .forEach(entry -> {
                    write(
                            out,
                            "--" + boundary + "\r\nContent-Disposition: form-data; name=\"" + entry.name() + "\""
                                    + (entry.fileName() == null ? "" : "; filename=\"" + entry.fileName() + "\"")
                                    + (entry.type() == null ? "" : "\r\nContent-Type: " + entry.type())
                                    + "\r\n\r\n");
                    write(out, entry.content());
                    write(out, "\r\n");
                });
        write(out, "--" + boundary + "--\r\n");
        return out.drain();
    }

    private static void write(ChunkedBuffer out, String text) {
        for (int start = 0; start < text.length(); start += PIECE_LENGTH) {
            out.writeBytes(text.substring(start, Math.min(text.length(), start + PIECE_LENGTH))
                    .getBytes(ISO_8859_1));
        }
    }

    private static Optional<String> group(Pattern pattern, String text) {
        return pattern.matcher(text)
                .results()
                .findFirst()
                .map(match -> match.group(1) != null ? match.group(1) : match.group(2));
    }

    private static Refusal malformed(String fault) {
        return new Refusal(ErrorCode.INVALID_REQUEST, "The body " + fault + ".");
    }
}
