package dev.bursar.kernel.credential;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CredentialSettingsTest {
    @ParameterizedTest
    @CsvSource({
        "https://proxy.example/a/v1, https://PROXY.example/a/v1/, true",
        "https://proxy.example/a/v1, https://proxy.example/a, true",
        "https://proxy.example/a/v1, https://proxy.example/b/v1, false",
        "https://proxy.example/a/v1, https://proxy.example/A/v1, false",
        "https://proxy.example/a/v1, https://proxy.example/a/v1/../../b/v1, false",
        "https://proxy.example/a, https://proxy.example/a/b, false",
        "https://proxy.example/a, https://proxy.example, false",
        "https://proxy.example/a, http://proxy.example/a, false",
        "https://proxy.example/a, https://proxy.example:8443/a, false",
        "https://proxy.example/a, , false"
    })
    void onlyTheSameBaseUrlIsTheSameDestination(String before, String after, boolean same) {
        assertThat(at(before).hasSameDestinationAs(at(after))).isEqualTo(same);
    }

    private static CredentialSettings at(String baseUrl) {
        return new CredentialSettings(null, baseUrl, null, null, null, null, null, null, true);
    }
}
