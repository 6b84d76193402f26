package dev.bursar.kernel.json;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.lang.reflect.RecordComponent;
import java.util.Locale;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** The JSON conventions of the API and of everything stored: snake_case fields, RFC 3339 times, exact decimals. */
public final class Json {
    /** Writes every field, null or not, as the API does. */
    public static final JsonMapper API = conventions(JsonMapper.builder()).build();

    /** Leaves out nulls, so that an absent field and one added later read the same. */
    public static final JsonMapper STORAGE = storage(JsonMapper.builder()).build();

    private Json() {}

    /** The name under which a record's component is written. */
    public static String nameOf(RecordComponent field) {
        JsonProperty renamed = field.getAccessor().getAnnotation(JsonProperty.class);
        return renamed != null
                ? renamed.value()
                : field.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
    }

    public static JsonMapper.Builder storage(JsonMapper.Builder builder) {
        return conventions(builder)
                .changeDefaultPropertyInclusion(inclusion -> inclusion.withValueInclusion(JsonInclude.Include.NON_NULL))
                .disable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES);
    }

    private static JsonMapper.Builder conventions(JsonMapper.Builder builder) {
        return builder.propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                // A record's fields are its components; a helper named isX() must not change a stored shape.
                .enable(MapperFeature.INFER_RECORD_GETTERS_FROM_COMPONENTS_ONLY)
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS);
    }
}
