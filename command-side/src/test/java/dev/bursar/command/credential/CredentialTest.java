package dev.bursar.command.credential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.credential.CredentialCommand.NewKey;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialCommand.UpdateCredential;
import dev.bursar.kernel.credential.CredentialEvent.CredentialCreated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.CredentialUpdated;
import dev.bursar.kernel.credential.CredentialEvent.KeyRotated;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.axonframework.test.aggregate.AggregateTestFixture;
import org.axonframework.test.aggregate.FixtureConfiguration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

class CredentialTest {
    private static final Stamp STAMP =
            new Stamp(new TenantId("ten_a"), Actor.OPERATOR, new RequestId("req_a"), Instant.EPOCH);
    private static final CredentialId ID = new CredentialId("cred_a");
    private static final CredentialSettings SETTINGS = at("https://one.example/v1");
    private static final CredentialCreated CREATED =
            new CredentialCreated(STAMP, ID, "openai", Purpose.BOTH, "main", SETTINGS, 1, "...", false);

    private final List<String> vaultCalls = new ArrayList<>();
    private final FixtureConfiguration<Credential> fixture = new AggregateTestFixture<>(Credential.class)
            .registerInjectableResource(new SecretWriter() {
                @Override
                public void store(SecretRef ref, Secret secret) {
                    vaultCalls.add("store " + ref.version());
                }

                @Override
                public void destroy(TenantId tenantId, String ownerId) {
                    vaultCalls.add("destroy");
                }
            });

    private static CredentialSettings at(String url) {
        return new CredentialSettings(url, null, null, null, null, null, true);
    }

    @Test
    void aRotationStoresTheNextVersionAndRecordsOnlyItsFingerprint() {
        fixture.given(CREATED)
                .when(new UpdateCredential(STAMP, ID, 0, SETTINGS, new NewKey(new Secret("sk-0123456789abcd"), true)))
                .expectEvents(new KeyRotated(STAMP, ID, 2, "sk-...abcd", true));

        assertThat(vaultCalls).containsExactly("store 2");
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(strings = {"https://two.example/v1", "http://one.example/v1", "https://one.example:8443/v1"})
    void anotherOriginNeedsTheKeyAgain(String url) {
        fixture.given(CREATED)
                .when(new UpdateCredential(STAMP, ID, 0, at(url), null))
                .expectException(Refusal.class)
                .expectNoEvents();
    }

    @Test
    void anotherPathDoesNot() {
        CredentialSettings moved = at("https://ONE.example/v2");

        fixture.given(CREATED)
                .when(new UpdateCredential(STAMP, ID, 0, moved, null))
                .expectEvents(new CredentialUpdated(STAMP, ID, moved));
    }

    @Test
    void revokingTwiceIsRecordedOnce() {
        fixture.given(CREATED, new CredentialRevoked(STAMP, ID))
                .when(new RevokeCredential(STAMP, ID, 1))
                .expectSuccessfulHandlerExecution()
                .expectNoEvents();
    }
}
