package dev.bursar.app.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.kernel.json.Json;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

public final class Rebuilds {
    private Rebuilds() {}

    /** Asks for these projections, or for all, and returns how each rebuild ended. */
    public static Map<String, JsonNode> of(Installation bursar, String... names) {
        bursar.operator()
                .post(
                        "/v1/operator/projections/rebuild",
                        names.length == 0 ? "" : "{'names':" + Json.API.writeValueAsString(names) + "}")
                .expect(202);
        return finished(bursar);
    }

    public static Map<String, JsonNode> finished(Installation bursar) {
        return await().atMost(Duration.ofSeconds(90))
                .until(
                        () -> bursar.operator()
                                .get("/v1/operator/projections")
                                .expect(200)
                                .path("data"),
                        states -> states.valueStream()
                                .noneMatch(state -> state.path("rebuilding").asBoolean()))
                .valueStream()
                .collect(Collectors.toMap(state -> state.path("name").asString(), state -> state.path("rebuild")));
    }

    public static void expectNoDifference(Installation bursar) {
        assertThat(of(bursar))
                .hasSize(3)
                .allSatisfy((name, rebuild) -> assertThat(List.of(
                                rebuild.path("rows_removed").asLong(-1),
                                rebuild.path("rows_added").asLong(-1),
                                rebuild.path("error").toString()))
                        .as(name)
                        .containsExactly(0L, 0L, "null"));
    }
}
