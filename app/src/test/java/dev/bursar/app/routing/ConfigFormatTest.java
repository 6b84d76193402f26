package dev.bursar.app.routing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.Client;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class ConfigFormatTest extends TwoProvidersTest {
    /** Saving checks no key with its provider, and no call is made with these. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "'provider':'openai','api_key':'sk-***'",
                "'virtual_key':'***'",
                "'provider':'anthropic','api_key':'xxx','override_params':{'model':'claude-3','max_tokens':512,'temperature':0}",
                "'virtual_key':'***', // optional\n'cache':{'mode':'semantic','max_age':10000},'retry':{'attempts':5,'on_status_codes':[]}",
                "'strategy':{'mode':'loadbalance'},'targets':[{'provider':'openai','api_key':'sk-***'},{'provider':'openai','api_key':'sk-***'},{'strategy':{'mode':'fallback','on_status_codes':[429,241]},'targets':[{'virtual_key':'***'},{'virtual_key':'***'}]}]",
                "'provider':'azure-openai','api_key':'k','resource_name':'acme','deployment_id':'chat','api_version':'2024-10-21'",
                "'provider':'bedrock','aws_access_key_id':'a','aws_secret_access_key':'b','aws_region':'eu-west-1'"
            })
    void portkeysFormsOfConfigCanBeSaved(String fields) {
        tenant.create(
                "/v1/credentials",
                "{'provider':'openai','name':'***','api_key':'%s','base_url':'%s'}",
                provider.key(),
                provider.url());

        JsonNode saved = tenant.admin()
                .send(
                        "POST",
                        "/v1/configs",
                        Client.tree("{'name':'c'}")
                                .put("config", Client.json("{" + fields + "}"))
                                .toString())
                .expect(201);

        assertThat(saved.path("config").toString()).contains("virtual_key").doesNotContain("api_key", "aws_");
        assertThat(saved.has("warning")).isEqualTo(fields.contains("semantic"));
    }

    static Stream<Arguments> faults() {
        String group = "'strategy':{'mode':'fallback'},'targets':[";
        return Stream.of(
                Arguments.of(".strategy.mode", "'strategy':{'mode':'random'}"),
                Arguments.of(".targets", group + "]"),
                Arguments.of(".strategy", "'targets':[{'weight':1}]"),
                Arguments.of(".targets[1].retry.attempts", group + "{'weight':1},{'retry':{'attempts':6}}]"),
                Arguments.of(".targets[0].wieght", group + "{'wieght':1}]"),
                Arguments.of(".targets[0].weight", group + "{'weight':-1}]"),
                Arguments.of(".cache.mode", "'cache':{}"),
                Arguments.of(".request_timeout", "'request_timeout':0"),
                Arguments.of(".override_params", "'override_params':{'stream':true}"),
                Arguments.of(".override_params", "'override_params':{'seed':1e999999}"),
                Arguments.of(".forward_headers[0]", "'forward_headers':['Authorization']"),
                Arguments.of(".input_guardrails[0]", "'input_guardrails':['grd_none']"),
                Arguments.of(".targets[0]".repeat(5), (group + "{").repeat(5) + "'weight':1" + "}]".repeat(5)),
                Arguments.of(".targets", group + "{'weight':1},".repeat(32) + "{'weight':1}]"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aFaultIsNamedByItsPath(String path, String fields) {
        assertThat(tenant.admin()
                        .post("/v1/configs", "{'name':'c','config':{" + fields + "}}")
                        .expectProblem(422, "validation_failed"))
                .containsExactly("config" + path);
        assertThat(chat(inline(fields), "gpt", "").expectError(422, "validation_failed"))
                .startsWith("x-bursar-config" + path + " ");
    }
}
