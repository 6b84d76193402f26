package dev.bursar.app.routing;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.FakeAnthropic;
import dev.bursar.app.support.FakeCall;
import dev.bursar.app.support.FakeOpenAi;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.TestTenant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** The model {@code gpt} at OpenAI, and {@code claude}, at twice its price, at Anthropic. */
abstract class TwoProvidersTest extends EndToEndTest {
    static final String CLAUDE = "claude-sonnet-4-5";
    static final String BOTH =
            "'strategy':{'mode':'fallback'},'targets':[{'override_params':{'model':'gpt'}},{'override_params':{'model':'claude'}}]";

    final FakeAnthropic anthropic = new FakeAnthropic();
    final String openAiKey = tenant.addModel(provider);
    final String anthropicKey = tenant.addCredential(anthropic);
    final String claude = tenant.create(
            "/v1/models",
            "{'name':'claude','credential_id':'%s','upstream_model':'%s','pricing':{'input_usd':6,'output_usd':30}}",
            anthropicKey,
            CLAUDE);

    @BeforeEach
    void answerPlainly() {
        anthropic.onCall(call -> {
            String message =
                    "{'id':'msg_1','type':'message','role':'assistant','model':'m','content':%s,'stop_reason':%s,'usage':{'input_tokens':10,'output_tokens':%d}}";
            if (!call.streamed()) {
                call.ok(message, Client.json("[{'type':'text','text':'From Claude'}]"), "\"end_turn\"", 1_000);
                return;
            }
            call.event("{'type':'message_start','message':" + message + "}", "[]", "null", 1);
            call.event("{'type':'content_block_start','index':0,'content_block':{'type':'text','text':''}}");
            call.event("{'type':'content_block_delta','index':0,'delta':{'type':'text_delta','text':'From Claude'}}");
            call.event("{'type':'content_block_stop','index':0}");
            call.event("{'type':'message_delta','delta':{'stop_reason':'end_turn'},'usage':{'output_tokens':1000}}");
            call.event("{'type':'message_stop'}");
        });
    }

    @AfterEach
    void stopAnthropic() {
        anthropic.close();
    }

    static FakeCall.Script failing(int status) {
        return call -> call.reply(status, FakeOpenAi.error("server_error", "down", "Down"));
    }

    static Reply chat(Client client, String model, String more) {
        return client.send("POST", TestTenant.CHAT, TestTenant.chatBody(model, "'max_tokens':1000" + more));
    }

    Client inline(String fields) {
        return tenant.edge().with("x-bursar-config", Client.json("{" + fields + "}"));
    }

    String save(String fields) {
        return tenant.create("/v1/configs", "{'name':'c','config':{" + fields + "}}");
    }

    Reply setRouting(String credential, String setting, String value) {
        String path = "/v1/credentials/" + credential;
        return tenant.admin()
                .with("If-Match", tenant.admin().get(path).header("etag"))
                .patch(path + "/" + setting, "{'" + setting.replace('-', '_') + "':" + value + "}");
    }
}
