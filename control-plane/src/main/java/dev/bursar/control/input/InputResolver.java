package dev.bursar.control.input;

import static java.util.Objects.requireNonNull;

import dev.bursar.control.web.RequestContext;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.limit.Matching;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;
import tools.jackson.core.JacksonException;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Fills in a controller's {@link JsonBody} and {@link QueryParameters} arguments. */
public final class InputResolver implements HandlerMethodArgumentResolver {
    private static final ObjectReader READER = Json.API.reader().with(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        Class<?> type = parameter.getParameterType();
        return JsonBody.class.isAssignableFrom(type) || QueryParameters.class.isAssignableFrom(type);
    }

    @Override
    public Object resolveArgument(
            MethodParameter parameter,
            @Nullable ModelAndViewContainer view,
            NativeWebRequest web,
            @Nullable WebDataBinderFactory binders) {
        HttpServletRequest request = requireNonNull(web.getNativeRequest(HttpServletRequest.class));
        Class<?> type = parameter.getParameterType();
        return RecordBinder.bind(JsonBody.class.isAssignableFrom(type) ? body(request) : query(request, type), type);
    }

    /** The content type is not looked at, so plain {@code curl -d} works. No body at all is an empty object. */
    private static JsonNode body(HttpServletRequest request) {
        try {
            JsonNode body = READER.readTree(RequestContext.of(request).body());
            if (!body.isObject() && !body.isMissingNode()) {
                throw new Refusal(ErrorCode.MALFORMED_JSON, "The body must be a JSON object.");
            }
            return body;
        } catch (JacksonException failure) {
            throw JsonFaults.refusalFor(failure);
        }
    }

    /** A list may be given as a repeated parameter, or with commas, and metadata as {@code metadata.NAME}. */
    private static JsonNode query(HttpServletRequest request, Class<?> type) {
        ObjectNode object = Json.API.createObjectNode();
        ObjectNode metadata = Json.API.createObjectNode();
        request.getParameterMap().forEach((name, values) -> {
            if (isList(type, name)) {
                ArrayNode list = object.putArray(name);
                Arrays.stream(values)
                        .flatMap(value -> Arrays.stream(value.split(",")))
                        .filter(item -> !item.isEmpty())
                        .forEach(list::add);
            } else if (values.length > 1) {
                throw Refusal.invalid(JsonFaults.abbreviate(name), "is given more than once");
            } else if (name.startsWith(Matching.METADATA)) {
                metadata.put(name.substring(Matching.METADATA.length()), values[0]);
            } else if (!values[0].isEmpty()) {
                object.put(name, values[0]);
            }
        });
        return metadata.isEmpty() ? object : object.set("metadata", metadata);
    }

    private static boolean isList(Class<?> type, String name) {
        return Arrays.stream(type.getRecordComponents())
                .anyMatch(field -> field.getType() == List.class
                        && RecordBinder.nameOf(field).equals(name));
    }
}
