package dev.bursar.control.openapi;

import dev.bursar.control.access.AccessInterceptor;
import dev.bursar.control.access.Anonymous;
import dev.bursar.control.access.Requires;
import dev.bursar.control.input.JsonBody;
import dev.bursar.control.input.QueryParameters;
import dev.bursar.control.web.IfMatch;
import dev.bursar.control.web.Problems;
import dev.bursar.kernel.json.Json;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.ResolvableType;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMethod;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Describes the routes that the application has. It is not springdoc, which knows neither the records' way of being
 * read nor their scopes, and would have to be told both again by hand.
 */
@RestController
class OpenApiController {
    private static final Pattern VARIABLE = Pattern.compile("\\{(\\w+)}");

    private final SingletonSupplier<ObjectNode> description;

    OpenApiController(ObjectProvider<RequestMappingHandlerMapping> routes) {
        this.description = SingletonSupplier.of(() -> describe(routes.getObject()));
    }

    @GetMapping("/openapi.json")
    @Anonymous
    ObjectNode get() {
        return description.obtain();
    }

    private static ObjectNode describe(RequestMappingHandlerMapping routes) {
        Schemas schemas = new Schemas();
        Map<String, ObjectNode> paths = new TreeMap<>();
        routes.getHandlerMethods().forEach((mapping, handler) -> {
            Set<RequestMethod> methods = mapping.getMethodsCondition().getMethods();
            mapping.getPatternValues()
                    .forEach(path ->
                            methods.forEach(method -> paths.computeIfAbsent(path, added -> Json.API.createObjectNode())
                                    .set(
                                            method.name().toLowerCase(Locale.ROOT),
                                            operation(
                                                    path,
                                                    handler,
                                                    methods.size() > 1 && method == RequestMethod.PUT ? "ByPut" : "",
                                                    schemas))));
        });
        ObjectNode document = Json.API.createObjectNode().put("openapi", "3.1.0");
        document.putObject("info").put("title", "Bursar control plane").put("version", "1");
        document.putObject("paths").setAll(paths);
        ObjectNode components = document.putObject("components").set("schemas", schemas.named());
        Map.of("tenant", "A tenant's API key, or a JWT that the tenant accepts.", "operator", "The operator's key.")
                .forEach((name, text) -> components
                        .withObjectProperty("securitySchemes")
                        .putObject(name)
                        .put("type", "http")
                        .put("scheme", "bearer")
                        .put("description", text));
        return document;
    }

    private static ObjectNode operation(String path, HandlerMethod handler, String idSuffix, Schemas schemas) {
        String tag = handler.getBeanType().getSimpleName().replace("Controller", "");
        ObjectNode operation = Json.API
                .createObjectNode()
                .put(
                        "operationId",
                        (AccessInterceptor.isOperators(path) ? "Operator" : "") + tag + "_"
                                + handler.getMethod().getName() + idSuffix);
        operation.putArray("tags").add(tag);
        addSecurity(operation, path, handler);
        VARIABLE.matcher(path)
                .results()
                .forEach(variable -> parameter(operation, "path", variable.group(1), true)
                        .putObject("schema")
                        .put("type", "string"));
        for (Class<?> type : handler.getMethod().getParameterTypes()) {
            addInput(operation, type, schemas);
        }
        ResponseStatus status = handler.getMethodAnnotation(ResponseStatus.class);
        HttpStatus success = status == null ? HttpStatus.OK : status.code();
        ObjectNode answer = operation
                .putObject("responses")
                .putObject(Integer.toString(success.value()))
                .put("description", success.getReasonPhrase());
        if (!handler.isVoid()) {
            answer.putObject("content")
                    .putObject(MediaType.APPLICATION_JSON_VALUE)
                    .set("schema", schemas.of(ResolvableType.forMethodReturnType(handler.getMethod()), false));
        }
        operation
                .withObjectProperty("responses")
                .putObject("default")
                .put("description", "An RFC 9457 problem")
                .putObject("content")
                .putObject(MediaType.APPLICATION_PROBLEM_JSON_VALUE)
                .set("schema", schemas.of(ResolvableType.forClass(Problems.Problem.class), false));
        return operation;
    }

    private static void addSecurity(ObjectNode operation, String path, HandlerMethod handler) {
        ArrayNode security = operation.putArray("security");
        Requires requires = handler.getMethodAnnotation(Requires.class);
        if (requires != null && !AccessInterceptor.isOperators(path)) {
            security.addObject().putArray("tenant").add(requires.value().toString());
            operation.put("x-tenant-wide", requires.tenantWide());
        } else if (!handler.hasMethodAnnotation(Anonymous.class)) {
            security.addObject().putArray("operator");
        }
    }

    private static void addInput(ObjectNode operation, Class<?> type, Schemas schemas) {
        if (JsonBody.class.isAssignableFrom(type)) {
            operation
                    .putObject("requestBody")
                    .putObject("content")
                    .putObject(MediaType.APPLICATION_JSON_VALUE)
                    .set("schema", schemas.of(ResolvableType.forClass(type), true));
        } else if (QueryParameters.class.isAssignableFrom(type)) {
            schemas.objectOf(ResolvableType.forClass(type), true)
                    .path("properties")
                    .forEachEntry((name, schema) ->
                            parameter(operation, "query", name, false).set("schema", schema));
        } else if (type == IfMatch.class) {
            parameter(operation, "header", "If-Match", false)
                    .putObject("schema")
                    .put("type", "string");
        }
    }

    private static ObjectNode parameter(ObjectNode operation, String place, String name, boolean required) {
        return operation
                .withArrayProperty("parameters")
                .addObject()
                .put("name", name)
                .put("in", place)
                .put("required", required);
    }
}
