package dev.bursar.control.input;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.secret.Secret;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.core.ResolvableType;
import tools.jackson.databind.JsonNode;

/**
 * Reads JSON into a record and reports every bad field at once, where Jackson would stop at the first and quote its
 * value. A component is required unless it is nullable or an {@link Edit}; an unknown field is an error.
 */
public final class RecordBinder {
    private static final int MAX_LIST_SIZE = 1_000;
    private static final int MAX_ERRORS = 50;
    private static final int DEFAULT_PAGE_SIZE = 100;
    private static final int MAX_PAGE_SIZE = 1_000;

    private final List<FieldError> errors = new ArrayList<>();

    private RecordBinder() {}

    static <R> R bind(JsonNode object, Class<R> type) {
        RecordBinder binder = new RecordBinder();
        Object record = binder.readRecord(object, type, "");
        if (record == null) {
            throw Refusal.invalid(
                    ErrorCode.VALIDATION_FAILED,
                    binder.errors.stream().limit(MAX_ERRORS).toList());
        }
        return type.cast(record);
    }

    private @Nullable Object readRecord(JsonNode object, Class<?> type, String prefix) {
        int errorsBefore = errors.size();
        Set<String> unknown = new LinkedHashSet<>(object.propertyNames());
        Object record = readComponents(object, type, prefix, unknown);
        unknown.forEach(
                name -> errors.add(new FieldError(prefix + JsonFaults.abbreviate(name), "is not a known field")));
        return errors.size() > errorsBefore ? null : record;
    }

    /** A component that is a page, or is {@link Flattened}, takes its fields from the same object. */
    private @Nullable Object readComponents(JsonNode object, Class<?> type, String prefix, Set<String> unread) {
        int errorsBefore = errors.size();
        List<@Nullable Object> values = new ArrayList<>();
        for (RecordComponent field : type.getRecordComponents()) {
            if (field.getType() == PageRequest.class) {
                unread.removeAll(Set.of("limit", "cursor"));
                values.add(readPage(object));
            } else if (Flattened.class.isAssignableFrom(field.getType())) {
                values.add(readComponents(object, field.getType(), prefix, unread));
            } else {
                unread.remove(nameOf(field));
                values.add(readField(object.path(nameOf(field)), field, prefix + nameOf(field)));
            }
        }
        return errors.size() > errorsBefore
                ? null
                : BeanUtils.instantiateClass(BeanUtils.getResolvableConstructor(type), values.toArray());
    }

    public static String nameOf(RecordComponent field) {
        return field.getName().replaceAll("[A-Z]|\\d+", "_$0").toLowerCase(Locale.ROOT);
    }

    private @Nullable Object readField(JsonNode value, RecordComponent field, String path) {
        ResolvableType type = ResolvableType.forType(field.getGenericType());
        boolean absent = value.isMissingNode() || value.isNull();
        if (field.getType() == Edit.class) {
            return new Edit<>(!value.isMissingNode(), absent ? null : readValue(value, type.getGeneric(), field, path));
        }
        if (absent && !field.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
            errors.add(new FieldError(path, "is required"));
        }
        return absent ? null : readValue(value, type, field, path);
    }

    private @Nullable Object readValue(JsonNode value, ResolvableType type, RecordComponent field, String path) {
        try {
            if (type.toClass() == List.class) {
                return readList(value, type.getGeneric(), field, path);
            }
            if (type.toClass() == Map.class) {
                return readMap(value, type.getGeneric(1), field, path);
            }
            if (!JsonBody.class.isAssignableFrom(type.toClass())) {
                return Scalars.read(value, type.toClass(), field);
            }
            if (!value.isObject()) {
                throw new IllegalArgumentException("must be an object");
            }
            return readRecord(value, type.toClass(), path + ".");
        } catch (IllegalArgumentException fault) {
            errors.add(new FieldError(path, String.valueOf(fault.getMessage())));
            return null;
        }
    }

    private List<@Nullable Object> readList(
            JsonNode given, ResolvableType itemType, RecordComponent field, String path) {
        OneOrMore single = field.getAnnotation(OneOrMore.class);
        int fewest = single == null || single.emptyToo() ? 0 : 1;
        int most = Optional.ofNullable(field.getAnnotation(AtMost.class))
                .map(AtMost::value)
                .orElse(MAX_LIST_SIZE);
        JsonNode list =
                single != null && !given.isArray() ? Json.API.createArrayNode().add(given) : given;
        if (!list.isArray() || list.size() < fewest || list.size() > most) {
            throw new IllegalArgumentException(
                    "must be a list of " + (fewest == 0 ? "at most " : "1 to ") + most + " items");
        }
        List<@Nullable Object> items = new ArrayList<>();
        for (JsonNode item : list) {
            items.add(readValue(item, itemType, field, path + "[" + items.size() + "]"));
        }
        return items;
    }

    /** Only in a map of secrets may a value be null. */
    private Map<String, @Nullable Object> readMap(
            JsonNode object, ResolvableType valueType, RecordComponent field, String path) {
        if (!object.isObject() || object.size() > MAX_LIST_SIZE) {
            throw new IllegalArgumentException("must be an object of at most " + MAX_LIST_SIZE + " fields");
        }
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        object.forEachEntry((name, value) -> values.put(
                TextForm.NAME.check(name),
                value.isNull() && valueType.toClass() == Secret.class
                        ? null
                        : readValue(value, valueType, field, path + "." + JsonFaults.abbreviate(name))));
        return values;
    }

    private PageRequest readPage(JsonNode parameters) {
        int limit = DEFAULT_PAGE_SIZE;
        try {
            if (parameters.has("limit")) {
                limit = (int) Scalars.whole(parameters.path("limit"), 1, MAX_PAGE_SIZE);
            }
        } catch (IllegalArgumentException fault) {
            errors.add(new FieldError("limit", String.valueOf(fault.getMessage())));
        }
        return new PageRequest(limit, parameters.path("cursor").stringValue(null));
    }
}
