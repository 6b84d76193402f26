package dev.bursar.app.support;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.kernel.json.Json;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import tools.jackson.databind.JsonNode;

/** Gives each test a fake of every protocol, as the priced models "openai", "compatible", "claude", "gemini" and "bedrock". */
public abstract class AllProvidersTest extends EndToEndTest {
    public static final List<String> MODELS = List.of("openai", "compatible", "claude", "gemini", "bedrock");

    protected final FakeOpenAi compatible = new FakeOpenAi.Compatible();
    protected final FakeAnthropic anthropic = new FakeAnthropic();
    protected final FakeGemini gemini = new FakeGemini();
    protected final FakeBedrock bedrock = new FakeBedrock();
    private final List<FakeProvider> fakes = List.of(provider, compatible, anthropic, gemini, bedrock);
    private final Set<String> added = new HashSet<>();

    @AfterEach
    void stopProviders() {
        fakes.forEach(FakeProvider::close);
    }

    protected FakeProvider fakeFor(String model) {
        return fakes.get(MODELS.indexOf(model));
    }

    /** Sets the model up on first use, and returns its name. */
    protected String use(String model) {
        if (added.add(model)) {
            tenant.addModel(model, fakeFor(model), fakeFor(model).model());
        }
        return model;
    }

    /** Posts a chat request; like the next three, it takes the body's fields in single quotes. */
    protected Reply chat(String model, String fields) {
        return tenant.edge().post(TestTenant.CHAT, "{'model':'%s'," + fields + "}", model);
    }

    protected Reply messages(String model, String fields) {
        return tenant.edge().post("/v1/messages", "{'model':'%s'," + fields + "}", model);
    }

    protected Reply responses(String model, String fields) {
        return tenant.edge().post("/v1/responses", "{'model':'%s'," + fields + "}", model);
    }

    protected Reply generate(String modelAndMethod, String fields) {
        return tenant.edge().post("/v1beta/models/" + modelAndMethod, "{" + fields + "}");
    }

    protected JsonNode lastRecord() {
        return tenant.records().get(0);
    }

    protected List<String> lastAdjustments() {
        return lastRecord()
                .path("adjustments")
                .valueStream()
                .map(JsonNode::asString)
                .toList();
    }

    protected static void assertJson(JsonNode actual, String singleQuoted, Object... values) {
        assertThat(actual).isEqualTo(Json.API.readTree(Client.json(singleQuoted, values)));
    }
}
