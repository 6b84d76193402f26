package dev.bursar.control.routing;

import dev.bursar.control.input.TextForm;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.routing.ConfigPlace;
import dev.bursar.kernel.secret.Secret;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields with which a config's target describes a provider account, in a credential's terms. */
record InlineAccount(ConfigPlace target) {
    CredentialSettings settings() {
        String resource = text(TextForm.URL_PART, "resource_name", "azure_resource_name");
        String host = text(TextForm.URL, "custom_host");
        return new CredentialSettings(
                null,
                host != null || resource == null ? host : "https://" + resource + ".openai.azure.com",
                null,
                null,
                null,
                text(TextForm.URL_PART, "aws_region", "vertex_region"),
                text(TextForm.URL_PART, "vertex_project_id"),
                text(TextForm.URL_PART, "api_version", "azure_api_version"),
                true);
    }

    Optional<Secret> key() {
        String aws = Stream.of("aws_access_key_id", "aws_secret_access_key", "aws_session_token")
                .flatMap(field -> Stream.ofNullable(text(TextForm.PROVIDER_KEY, field)))
                .collect(Collectors.joining(":"));
        return Optional.ofNullable(aws.isEmpty() ? text(TextForm.PROVIDER_KEY, "api_key") : aws)
                .map(Secret::new);
    }

    private @Nullable String text(TextForm form, String... spellings) {
        return Stream.of(spellings)
                .flatMap(field -> Stream.ofNullable(target.get(field).optional(place -> form.check(place.text()))))
                .findFirst()
                .orElse(null);
    }
}
