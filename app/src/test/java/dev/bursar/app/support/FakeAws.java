package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Secrets Manager, STS and KMS at one endpoint. It checks every signature. */
public final class FakeAws extends FakeServer {
    public static final String TENANT_KEY = "AKIDTENANTEXAMPLE";
    public static final String SERVER_KEY = "AKIDSERVEREXAMPLE";
    public static final String ROLE_KEY = "ASIAROLEEXAMPLE";
    public static final String ROLE = "arn:aws:iam::111122223333:role/reader";
    public static final String EXTERNAL_ID = "agreed-external-id";
    public static final Map<String, String> KEYS = Map.of(
            TENANT_KEY,
            "dummy/tenant+secret0123",
            SERVER_KEY,
            "dummy/server+secret4567",
            ROLE_KEY,
            "dummy/role+secret8901");

    private static final String SESSION = "dummy-session-token";

    private final Map<String, Stored> secrets = new ConcurrentHashMap<>();
    private final Map<String, JsonNode> encrypted = new ConcurrentHashMap<>();

    private record Stored(String reader, String value) {}

    /** The settings with which a node uses this as AWS, under the server's own dummy keys. */
    public Map<String, String> variables() {
        return Map.of(
                "BURSAR_AWS_ENDPOINT_URL",
                url(),
                "BURSAR_AWS_ACCESS_KEY_ID",
                SERVER_KEY,
                "BURSAR_AWS_SECRET_ACCESS_KEY",
                KEYS.get(SERVER_KEY));
    }

    /** @param reader the only access key that may read it */
    public void put(String path, String reader, String value) {
        secrets.put(path, new Stored(reader, value));
    }

    @Override
    public void answer(FakeCall call) throws IOException {
        String action = String.valueOf(call.header("X-Amz-Target"));
        String service = action.startsWith("TrentService.")
                ? "kms"
                : action.startsWith("secretsmanager.") ? "secretsmanager" : "sts";
        String signer = SigV4.signerOf(call, service, KEYS)
                .filter(key -> !key.equals(ROLE_KEY) || SESSION.equals(call.header("X-Amz-Security-Token")))
                .orElse(null);
        if (signer == null) {
            refuse(call, "InvalidSignatureException");
            return;
        }
        switch (action) {
            case "secretsmanager.GetSecretValue" -> readSecret(call, signer);
            case "TrentService.Encrypt" -> encrypt(call);
            case "TrentService.Decrypt" -> decrypt(call);
            default -> assumeRole(call, signer);
        }
    }

    private void readSecret(FakeCall call, String signer) throws IOException {
        Stored secret = secrets.get(call.body().path("SecretId").asString());
        if (secret == null || !secret.reader().equals(signer)) {
            refuse(call, secret == null ? "ResourceNotFoundException" : "AccessDeniedException");
        } else {
            call.reply(
                    200, Client.tree("{}").put("SecretString", secret.value()).toString());
        }
    }

    private static void assumeRole(FakeCall call, String signer) throws IOException {
        String form = URLDecoder.decode(call.text(), UTF_8) + "&";
        call.withHeader("Content-Type", "text/xml");
        if (signer.equals(SERVER_KEY)
                && Stream.of("Action=AssumeRole&", "RoleArn=" + ROLE + "&", "ExternalId=" + EXTERNAL_ID + "&")
                        .allMatch(form::contains)) {
            call.reply(
                    200,
                    "<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>%s</AccessKeyId><SecretAccessKey>%s</SecretAccessKey><SessionToken>%s</SessionToken></Credentials></AssumeRoleResult></AssumeRoleResponse>"
                            .formatted(ROLE_KEY, KEYS.get(ROLE_KEY), SESSION));
        } else {
            call.reply(403, "<ErrorResponse><Error><Code>AccessDenied</Code></Error></ErrorResponse>");
        }
    }

    private void encrypt(FakeCall call) throws IOException {
        String blob =
                Base64.getEncoder().encodeToString(UUID.randomUUID().toString().getBytes(UTF_8));
        encrypted.put(blob, call.body());
        call.ok("{'CiphertextBlob':'%s'}", blob);
    }

    private void decrypt(FakeCall call) throws IOException {
        JsonNode original = encrypted.get(call.body().path("CiphertextBlob").asString());
        if (original == null
                || !original.path("EncryptionContext").equals(call.body().path("EncryptionContext"))) {
            refuse(call, "InvalidCiphertextException");
        } else if (!original.path("KeyId").equals(call.body().path("KeyId"))) {
            refuse(call, "IncorrectKeyException");
        } else {
            call.ok("{'Plaintext':'%s'}", original.path("Plaintext").asString());
        }
    }

    private static void refuse(FakeCall call, String type) throws IOException {
        call.reply(400, Client.json("{'__type':'%s','message':'Asked with %s'}", type, KEYS.get(TENANT_KEY)));
    }
}
