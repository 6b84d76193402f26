package dev.bursar.edge.embeddings;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.protocol.AnswerReader;
import dev.bursar.edge.wire.Parsers;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;

/** Reads vectors straight from the bytes, as a tree of millions of numbers would not fit in memory. */
final class Vectors {
    static final Set<String> FIELDS = Set.of("embedding", "values");

    /** A double, and its place in the client's form of the vector. */
    private static final int NUMBER_BYTES = 16;

    private static final int VECTOR_BYTES = 128;

    private Vectors() {}

    /** The vectors of an answer in any protocol, in the order of their texts. */
    static List<double[]> in(byte[] body, JsonNode outline) {
        List<double[]> vectors = new ArrayList<>();
        try (JsonParser parser = Parsers.of(body)) {
            while (parser.nextToken() != null) {
                if (parser.currentToken() == JsonToken.START_ARRAY
                        && FIELDS.contains(String.valueOf(parser.currentName()))) {
                    Memory.CURRENT.take(VECTOR_BYTES);
                    DoubleStream.Builder vector = DoubleStream.builder();
                    while (parser.nextToken() != JsonToken.END_ARRAY) {
                        Memory.CURRENT.take(NUMBER_BYTES);
                        vector.add(parser.getDoubleValue());
                    }
                    vectors.add(vector.build().toArray());
                }
            }
        } catch (JacksonException notNumbers) {
            throw AnswerReader.notAnAnswer();
        }
        return IntStream.range(0, vectors.size())
                .boxed()
                .sorted(Comparator.comparingInt(
                        place -> outline.path("data").path(place).path("index").asInt(place)))
                .map(vectors::get)
                .toList();
    }

    /** Little-endian float32, as OpenAI's SDKs expect. */
    static String toBase64(double[] vector) {
        ByteBuffer bytes = ByteBuffer.allocate(vector.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        Arrays.stream(vector).forEach(value -> bytes.putFloat((float) value));
        return Base64.getEncoder().encodeToString(bytes.array());
    }
}
