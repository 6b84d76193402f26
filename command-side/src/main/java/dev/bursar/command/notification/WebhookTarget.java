package dev.bursar.command.notification;

import dev.bursar.command.vault.Hmac;
import dev.bursar.kernel.notification.WebhookId;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.util.Base64;

/** The part of a webhook that is in the vault. */
record WebhookTarget(Secret url, Secret signingSecret) {
    static SecretRef refOf(TenantId tenantId, WebhookId id) {
        return new SecretRef(tenantId, id.value(), 1);
    }

    static WebhookTarget from(Secret stored) {
        String[] lines = stored.reveal().split("\n", 2);
        return new WebhookTarget(new Secret(lines[0]), new Secret(lines[1]));
    }

    Secret toSecret() {
        return new Secret(url.reveal() + "\n" + signingSecret.reveal());
    }

    /** As Standard Webhooks has it. */
    String signatureOf(String id, long timestamp, String body) {
        byte[] key = Base64.getDecoder().decode(signingSecret.reveal().replaceFirst("^whsec_", ""));
        return "v1," + Base64.getEncoder().encodeToString(Hmac.sha256(key, id + "." + timestamp + "." + body));
    }
}
