package dev.bursar.control.reference;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.json.JsonFaults;
import dev.bursar.kernel.reference.AuthConfig;
import dev.bursar.kernel.reference.AuthField;
import dev.bursar.kernel.reference.AuthMethod;
import dev.bursar.kernel.reference.ManagerType;
import dev.bursar.kernel.reference.SecretReferenceCommand.NewAuth;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.web.Web;
import dev.bursar.kernel.web.WebUrls;
import java.net.URL;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Merges a body's {@code auth_config} into the stored one, and names every fault of the result. */
@Component
record AuthChecks(Web web) {
    private static final String PREFIX = "auth_config.";
    private static final Pattern AZURE_VAULT =
            Pattern.compile("https://[A-Za-z0-9-]+\\.vault\\.(azure\\.net|azure\\.cn|usgovcloudapi\\.net)/?");

    /** @param changes a null value removes its field */
    NewAuth merged(ManagerType manager, AuthConfig stored, Map<String, @Nullable Secret> changes) {
        AuthField selector = AuthForms.selectorOf(manager);
        AuthMethod method = methodOf(
                manager,
                selector,
                Optional.ofNullable(changes.get(selector.wireName()))
                        .map(Secret::reveal)
                        .or(() -> stored.find(selector))
                        .orElse(""));
        AuthForms.Form form = AuthForms.of(method);
        List<FieldError> faults = new ArrayList<>();
        Map<AuthField, Secret> fields = new EnumMap<>(AuthField.class);
        Set<String> unknown = new LinkedHashSet<>(changes.keySet());
        unknown.remove(selector.wireName());
        boolean moved = Stream.of(AuthField.values())
                .anyMatch(field -> form.has(field) && isAddress(method, field) && isChanged(field, stored, changes));
        for (AuthField field : Stream.of(AuthField.values()).filter(form::has).toList()) {
            // As with a provider key, the right to edit is not the right to have a stored secret sent elsewhere.
            Secret kept = moved && field.kind() == AuthField.Kind.SECRET
                    ? null
                    : stored.fields().get(field);
            Secret value = unknown.remove(field.wireName()) ? changes.get(field.wireName()) : kept;
            if (value != null) {
                fields.put(field, value);
                faultOf(method, field, value.reveal())
                        .ifPresent(fault -> faults.add(new FieldError(PREFIX + field.wireName(), fault)));
            } else if (form.required().contains(field)) {
                faults.add(new FieldError(
                        PREFIX + field.wireName(),
                        stored.fields().containsKey(field)
                                ? "is required, and must be sent again when an address changes"
                                : "is required"));
            }
        }
        unknown.forEach(name -> faults.add(
                new FieldError(PREFIX + JsonFaults.abbreviate(name), "is not a field of " + method.spelling())));
        if (!faults.isEmpty()) {
            throw Refusal.invalid(ErrorCode.VALIDATION_FAILED, faults);
        }
        fields.put(selector, new Secret(method.spelling()));
        return new NewAuth(method, new AuthConfig(fields));
    }

    /** Besides the URLs, these choose the account or the login backend that is handed the secret. */
    private static boolean isAddress(AuthMethod method, AuthField field) {
        return switch (field) {
            case AZURE_ENTRA_TENANT_ID -> true;
            case VAULT_NAMESPACE, VAULT_AUTH_MOUNT -> method == AuthMethod.VAULT_APP_ROLE;
            default -> field.kind() == AuthField.Kind.URL;
        };
    }

    private static boolean isChanged(AuthField field, AuthConfig stored, Map<String, @Nullable Secret> changes) {
        return changes.containsKey(field.wireName())
                && !stored.find(field)
                        .equals(Optional.ofNullable(changes.get(field.wireName()))
                                .map(Secret::reveal));
    }

    private static AuthMethod methodOf(ManagerType manager, AuthField selector, String spelling) {
        List<AuthMethod> methods = Stream.of(AuthMethod.values())
                .filter(method -> method.manager() == manager)
                .toList();
        return methods.stream()
                .filter(method -> method.spelling().equalsIgnoreCase(spelling.replace("_", "")))
                .findFirst()
                .orElseThrow(() -> Refusal.invalid(
                        PREFIX + selector.wireName(),
                        methods.stream()
                                .map(AuthMethod::spelling)
                                .collect(Collectors.joining(", ", "must be one of ", ""))));
    }

    private Optional<String> faultOf(AuthMethod method, AuthField field, String value) {
        return switch (field.kind()) {
            case WORD ->
                unless(
                        value.matches("[A-Za-z0-9][A-Za-z0-9-]{0,62}")
                                || (field == AuthField.AZURE_ENTRA_TENANT_ID && value.matches("[A-Za-z0-9.-]{1,253}")),
                        "must be up to 63 letters, digits and hyphens");
            case PATH ->
                unless(
                        value.matches("[\\w./-]{1,256}") && !value.contains(".."),
                        "must be up to 256 letters, digits and _ . / -");
            case MASKED, SECRET -> unless(value.matches("[!-~]+"), "must be printable ASCII, with no spaces");
            case URL ->
                unless(WebUrls.isValid(value), WebUrls.RULE)
                        .or(() -> web.faultOf(value))
                        .or(() -> unless(
                                method.manager() != ManagerType.AZURE_KV || value.startsWith("https:"),
                                "must be https"))
                        .or(() -> unless(
                                method != AuthMethod.AZURE_MANAGED
                                        || AZURE_VAULT.matcher(value).matches(),
                                "must be a Key Vault's own URL, since the server's token is sent there"));
        };
    }

    private static Optional<String> unless(boolean fine, String fault) {
        return fine ? Optional.empty() : Optional.of(fault);
    }
}
