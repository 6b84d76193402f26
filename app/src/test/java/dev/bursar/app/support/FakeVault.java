package dev.bursar.app.support;

import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import tools.jackson.databind.JsonNode;

/** HashiCorp Vault in the namespace {@code team}: both key/value engines, two sign-ins, and Transit with one key. */
public final class FakeVault extends FakeServer {
    public static final String TOKEN = "hvs.dummy-token-for-tests";
    public static final String SECRET_ID = "dummy-secret-id-for-tests";
    public static final String KUBERNETES_TOKEN = "dummy-service-account-token";
    public static final String MASTER_KEY = "vault-transit://transit/bursar";

    private final Map<String, JsonNode> secrets = new ConcurrentHashMap<>();
    private final Map<String, String> encrypted = new ConcurrentHashMap<>();

    public Map<String, String> variables() {
        return Map.of("BURSAR_VAULT_ADDR", url(), "BURSAR_VAULT_TOKEN", TOKEN, "BURSAR_VAULT_NAMESPACE", "team");
    }

    /** A path with {@code /data/} is in version 2 of the engine. */
    public void put(String path, String json, Object... values) {
        secrets.put(
                "/v1/" + path,
                Client.tree(
                        path.contains("/data/")
                                ? "{'data':{'data':" + json + ",'metadata':{'version':1}}}"
                                : "{'data':" + json + "}",
                        values));
    }

    @Override
    public void answer(FakeCall call) throws IOException {
        if (!"team".equals(call.header("X-Vault-Namespace"))) {
            refuse(call, 404, "no handler for route");
        } else if (call.target().startsWith("/v1/auth/")) {
            signIn(call);
        } else if (!TOKEN.equals(call.header("X-Vault-Token"))) {
            refuse(call, 403, "permission denied");
        } else if (call.target().matches("/v1/transit/(en|de)crypt/bursar")) {
            transit(call);
        } else if (secrets.containsKey(call.target())) {
            call.reply(200, secrets.get(call.target()).toString());
        } else {
            call.reply(404, Client.json("{'errors':[]}"));
        }
    }

    private static void signIn(FakeCall call) throws IOException {
        Map<String, JsonNode> logins = Map.of(
                "/v1/auth/approle/login",
                Client.tree("{'role_id':'reader','secret_id':'%s'}", SECRET_ID),
                "/v1/auth/kubernetes/login",
                Client.tree("{'role':'reader','jwt':'%s'}", KUBERNETES_TOKEN));
        if (call.body().equals(logins.get(call.target()))) {
            call.ok("{'auth':{'client_token':'%s','lease_duration':60,'renewable':false}}", TOKEN);
        } else {
            refuse(call, 400, "invalid role or secret");
        }
    }

    private void transit(FakeCall call) throws IOException {
        if (call.target().contains("/encrypt/")) {
            String ciphertext = "vault:v1:" + UUID.randomUUID();
            encrypted.put(ciphertext, call.body().path("plaintext").asString());
            call.ok("{'data':{'ciphertext':'%s'}}", ciphertext);
        } else if (encrypted.containsKey(call.body().path("ciphertext").asString())) {
            call.ok(
                    "{'data':{'plaintext':'%s'}}",
                    encrypted.get(call.body().path("ciphertext").asString()));
        } else {
            refuse(call, 400, "cipher: message authentication failed");
        }
    }

    private static void refuse(FakeCall call, int status, String error) throws IOException {
        call.reply(status, Client.json("{'errors':['%s']}", error));
    }
}
