package dev.bursar.kernel.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.credential.CredentialCommand.OwnKey;
import dev.bursar.kernel.json.Json;
import org.junit.jupiter.api.Test;

class SecretTest {
    private static final Secret KEY = new Secret("sk-0123456789abcdef");

    @Test
    void aSecretCannotBePrintedOrSerialised() {
        OwnKey holder = new OwnKey(KEY, true);

        assertThat(holder.toString()).doesNotContain("0123");
        assertThatThrownBy(() -> Json.STORAGE.writeValueAsString(holder))
                .hasMessageContaining("must not be serialised");
    }

    @Test
    void aFingerprintShowsNothingOfAShortKey() {
        assertThat(KEY.fingerprint()).isEqualTo("sk-...cdef");
        assertThat(new Secret("hunter2").fingerprint()).isEqualTo("...");
    }
}
