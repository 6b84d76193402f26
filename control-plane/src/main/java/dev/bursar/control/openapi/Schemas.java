package dev.bursar.control.openapi;

import com.fasterxml.jackson.annotation.JsonAnyGetter;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.bursar.control.input.Edit;
import dev.bursar.control.input.Flattened;
import dev.bursar.control.input.JsonText;
import dev.bursar.control.input.OneOrMore;
import dev.bursar.control.input.Range;
import dev.bursar.control.input.RecordBinder;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.WireName;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.secret.Secret;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Describes the API's records in JSON Schema, by the rules with which they are read and written. */
final class Schemas {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final ObjectNode named = NODES.objectNode();

    /** The schemas that the others refer to. */
    ObjectNode named() {
        return named;
    }

    ObjectNode of(ResolvableType type, boolean input) {
        Class<?> raw = type.toClass();
        if (raw == Edit.class) {
            return orNull(of(type.getGeneric(), input));
        }
        if (raw == List.class) {
            return typed("array").set("items", of(type.getGeneric(), input));
        }
        if (raw == Map.class) {
            return typed("object").set("additionalProperties", of(type.getGeneric(1), input));
        }
        Optional<ObjectNode> plain = plain(raw, input);
        if (plain.isPresent() || !raw.isRecord()) {
            return plain.orElseGet(() -> typed("object"));
        }
        Optional<RecordComponent> value = Stream.of(raw.getRecordComponents())
                .filter(field -> field.getAccessor().isAnnotationPresent(JsonValue.class))
                .findFirst();
        if (value.isPresent()) {
            return of(typeOf(value.get(), type), input);
        }
        return type.hasGenerics() ? objectOf(type, input) : reference(type, input);
    }

    ObjectNode objectOf(ResolvableType type, boolean input) {
        ObjectNode schema = typed("object");
        schema.putObject("properties");
        if (input) {
            schema.put("additionalProperties", false);
        }
        addFields(schema, type, input);
        return schema;
    }

    private void addFields(ObjectNode schema, ResolvableType type, boolean input) {
        for (RecordComponent field : type.toClass().getRecordComponents()) {
            if (field.getType() == PageRequest.class) {
                schema.withObjectProperty("properties")
                        .set("limit", typed("integer").put("minimum", 1).put("maximum", 1_000))
                        .set("cursor", typed("string"));
            } else if (Flattened.class.isAssignableFrom(field.getType())
                    || field.getAccessor().isAnnotationPresent(JsonUnwrapped.class)) {
                addFields(schema, typeOf(field, type), input);
            } else if (field.getAccessor().isAnnotationPresent(JsonAnyGetter.class)) {
                schema.set("additionalProperties", orNull(typed("string")));
            } else {
                addField(schema, field, of(typeOf(field, type), input), input);
            }
        }
    }

    private static void addField(ObjectNode schema, RecordComponent field, ObjectNode value, boolean input) {
        String name = input ? RecordBinder.nameOf(field) : Json.nameOf(field);
        Range range = field.getAnnotation(Range.class);
        if (range != null && field.getType() != Edit.class) {
            value.put("minimum", range.min()).put("maximum", range.max());
        }
        if (field.isAnnotationPresent(OneOrMore.class) && value.has("items")) {
            value.set("type", Json.API.valueToTree(List.of("array", "string")));
        }
        boolean nullable = field.getAnnotatedType().isAnnotationPresent(Nullable.class);
        schema.withObjectProperty("properties").set(name, nullable && !input ? orNull(value) : value);
        if (!nullable && field.getType() != Edit.class) {
            schema.withArrayProperty("required").add(name);
        }
    }

    private ObjectNode reference(ResolvableType type, boolean input) {
        String name = type.toClass().getName().replaceFirst(".*\\.", "").replaceAll("(Controller|Bodies)?\\$", "");
        if (!named.has(name)) {
            // Entered first, for a record that contains itself.
            named.putObject(name).setAll(objectOf(type, input));
        }
        return NODES.objectNode().put("$ref", "#/components/schemas/" + name);
    }

    private static Optional<ObjectNode> plain(Class<?> raw, boolean input) {
        Class<?> type = ClassUtils.resolvePrimitiveIfNecessary(raw);
        if (type.isEnum()) {
            ObjectNode schema = typed("string");
            Stream.of(type.getEnumConstants())
                    .forEach(constant -> schema.withArrayProperty("enum").add(((WireName) constant).wireName()));
            return Optional.of(schema);
        }
        if (type == ZoneId.class || type == BigDecimal.class) {
            return Optional.of(typed(type == ZoneId.class ? "string" : "number"));
        }
        Map<Class<?>, ObjectNode> known = Map.of(
                String.class,
                typed("string"),
                Boolean.class,
                typed("boolean"),
                Integer.class,
                typed("integer"),
                Long.class,
                typed("integer").put("format", "int64"),
                BigInteger.class,
                typed("integer"),
                Instant.class,
                typed("string").put("format", "date-time"),
                Secret.class,
                typed("string", "object").put("writeOnly", true),
                JsonText.class,
                typed("object", "string"),
                Money.class,
                input ? typed("number", "string") : typed("integer").put("format", "int64"));
        return Optional.ofNullable(known.get(type));
    }

    private static ResolvableType typeOf(RecordComponent field, ResolvableType owner) {
        return ResolvableType.forType(field.getGenericType(), owner);
    }

    private static ObjectNode orNull(ObjectNode schema) {
        ObjectNode either = NODES.objectNode();
        either.putArray("anyOf").add(schema).add(typed("null"));
        return either;
    }

    private static ObjectNode typed(String... types) {
        return NODES.objectNode().set("type", Json.API.valueToTree(types.length == 1 ? types[0] : types));
    }
}
