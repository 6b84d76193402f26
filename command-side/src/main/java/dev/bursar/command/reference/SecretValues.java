package dev.bursar.command.reference;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.reference.ExternalKey;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.kernel.secret.Secret;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.StringNode;

/** Finds a provider key in a fetched secret. */
final class SecretValues {
    private static final Pattern KEY = Pattern.compile("[!-~]{1,16000}");

    private SecretValues() {}

    /** A secret with several values is never sent whole, because the others are not the provider's to see. */
    static Secret pick(Secret whole, ExternalKey.Part part) {
        String name = part.secretKey();
        JsonNode value = parse(whole.reveal());
        if (name != null) {
            value = value.path(name);
        } else if (value.isObject() && value.size() == 1) {
            value = value.iterator().next();
        }
        value = value.isString() ? parse(value.stringValue()) : value;
        if (value.has("private_key") && value.path("type").asString("").equals("service_account")) {
            return new Secret(value.toString());
        }
        if (value.isString() && KEY.matcher(value.stringValue()).matches()) {
            return new Secret(value.stringValue());
        }
        throw unavailable(
                part.reference(),
                value.isMissingNode()
                        ? "the secret has no value under its secret_key"
                        : value.isObject()
                                ? "the secret has several values; choose one with secret_key"
                                : "the value is not printable ASCII without spaces");
    }

    static Refusal unavailable(SecretReferenceView reference, String cause) {
        return new Refusal(
                ErrorCode.SECRET_UNAVAILABLE,
                "Cannot fetch the secret reference " + reference.slug() + ": " + cause + ".");
    }

    private static JsonNode parse(String text) {
        StringNode plain = StringNode.valueOf(text.strip());
        try {
            return plain.stringValue().startsWith("{") ? Json.API.readTree(text) : plain;
        } catch (JacksonException notJson) {
            return Json.API.createObjectNode();
        }
    }
}
