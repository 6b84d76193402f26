package dev.bursar.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.json.Json;
import java.net.http.HttpResponse;
import java.util.List;
import tools.jackson.databind.JsonNode;

public record Reply(HttpResponse<String> response) {
    public int status() {
        return response.statusCode();
    }

    public String text() {
        return response.body();
    }

    public JsonNode json() {
        return Json.API.readTree(text());
    }

    /** The JSON of each event of a stream. */
    public List<JsonNode> events() {
        return text().lines()
                .filter(line -> line.startsWith("data: {"))
                .map(line -> Json.API.readTree(line.substring("data: ".length())))
                .toList();
    }

    public String header(String name) {
        return response.headers().firstValue(name).orElse(null);
    }

    /** The body, of an answer that must have this status. */
    public JsonNode expect(int status) {
        assertThat(status()).as("status of %s: %s", response.request(), text()).isEqualTo(status);
        return json();
    }

    /** Asserts an error of the control plane, and returns the fields that it names. */
    public List<String> expectProblem(int status, String code) {
        JsonNode problem = expect(status);
        assertThat(header("content-type")).startsWith("application/problem+json");
        assertThat(problem.path("code").asString()).isEqualTo(code);
        assertThat(problem.path("status").asInt()).isEqualTo(status);
        return problem.path("errors")
                .valueStream()
                .map(error -> error.path("field").asString())
                .toList();
    }

    /** Asserts an error of the edge in OpenAI's shape, and returns its message. */
    public String expectError(int status, String code) {
        JsonNode error = expect(status).path("error");
        assertThat(header("x-bursar-error-code")).isEqualTo(code);
        assertThat(header("x-bursar-request-id")).startsWith("req_");
        assertThat(error.propertyNames()).containsExactlyInAnyOrder("message", "type", "param", "code");
        return error.path("message").asString();
    }
}
