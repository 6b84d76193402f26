package dev.bursar.edge.wire;

import java.util.concurrent.atomic.AtomicLong;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.json.JsonFactory;

/**
 * Makes the parsers for JSON from outside. A factory remembers thousands of the names that it has read, each of up to
 * 50,000 characters, so it is replaced after every few megabytes.
 */
public final class Parsers {

    private static final long BYTES_PER_FACTORY = 4 * 1024 * 1024;
    private static final AtomicLong BYTES_READ = new AtomicLong();

    private static volatile JsonFactory factory = newFactory();

    private Parsers() {}

    public static JsonParser of(byte[] bytes) {
        return of(bytes, 0, bytes.length);
    }

    static JsonParser of(byte[] bytes, int offset, int length) {
        JsonFactory used = factory;
        if (BYTES_READ.addAndGet(length) > BYTES_PER_FACTORY) {
            BYTES_READ.set(0);
            factory = newFactory();
        }
        return used.createParser(ObjectReadContext.empty(), bytes, offset, length);
    }

    private static JsonFactory newFactory() {
        return JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxNestingDepth(200)
                        .maxStringLength(Integer.MAX_VALUE)
                        .build())
                .build();
    }
}
