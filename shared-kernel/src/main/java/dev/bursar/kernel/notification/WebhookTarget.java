package dev.bursar.kernel.notification;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.secret.Hmac;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.WebMessage;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;

/** The part of a webhook that is in the vault. */
public record WebhookTarget(Secret url, Secret signingSecret) {
    private static final SecureRandom RANDOM = new SecureRandom();

    public static WebhookTarget withNewSecret(String url) {
        byte[] random = new byte[32];
        RANDOM.nextBytes(random);
        return new WebhookTarget(
                new Secret(url), new Secret("whsec_" + Base64.getEncoder().encodeToString(random)));
    }

    public static SecretRef refOf(TenantId tenantId, Object ownerId) {
        return new SecretRef(tenantId, ownerId.toString(), 1);
    }

    public static WebhookTarget from(Secret stored) {
        String[] lines = stored.reveal().split("\n", 2);
        return new WebhookTarget(new Secret(lines[0]), new Secret(lines[1]));
    }

    public Secret toSecret() {
        return new Secret(url.reveal() + "\n" + signingSecret.reveal());
    }

    /** Signed as Standard Webhooks has it. */
    public WebMessage.Request post(String id, Instant now, String json) {
        byte[] key = Base64.getDecoder().decode(signingSecret.reveal().replaceFirst("^whsec_", ""));
        String timestamp = Long.toString(now.getEpochSecond());
        String signature = Base64.getEncoder().encodeToString(Hmac.sha256(key, id + "." + timestamp + "." + json));
        return new WebMessage.Request(
                "POST",
                url.reveal(),
                Map.of(
                        "content-type",
                        "application/json",
                        "webhook-id",
                        id,
                        "webhook-timestamp",
                        timestamp,
                        "webhook-signature",
                        "v1," + signature),
                json.getBytes(UTF_8));
    }
}
