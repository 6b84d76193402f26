package dev.bursar.command.credential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.credential.CredentialCommand.NoticeStaleKey;
import dev.bursar.kernel.credential.CredentialCommand.OwnKey;
import dev.bursar.kernel.credential.CredentialCommand.ReportKey;
import dev.bursar.kernel.credential.CredentialCommand.RevokeCredential;
import dev.bursar.kernel.credential.CredentialCommand.UpdateCredential;
import dev.bursar.kernel.credential.CredentialEvent.CredentialCreated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.CredentialUpdated;
import dev.bursar.kernel.credential.CredentialEvent.KeyRotated;
import dev.bursar.kernel.credential.CredentialEvent.StaleKeyNoticed;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.credential.CredentialSettings;
import dev.bursar.kernel.credential.Purpose;
import dev.bursar.kernel.credential.Staleness;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Actor;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.secret.SecretRef;
import dev.bursar.kernel.tenant.TenantId;
import java.time.Duration;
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
    private static final CredentialCreated CREATED = new CredentialCreated(
            STAMP, ID, Owner.TENANT, "openai", Purpose.BOTH, "main", SETTINGS, 1, "...", false, null);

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

                @Override
                public void eraseDropped(TenantId tenantId, List<Alias> before, List<Alias> after) {
                    throw new AssertionError("A credential has no personal data");
                }

                @Override
                public void eraseTenant(TenantId tenantId) {
                    throw new AssertionError("A credential erases no tenant");
                }
            });

    private static CredentialSettings at(String url) {
        return new CredentialSettings(null, url, null, null, null, null, null, null, true);
    }

    @Test
    void aRotationStoresTheNextVersionAndRecordsOnlyItsFingerprint() {
        fixture.given(CREATED)
                .when(new UpdateCredential(STAMP, ID, 0, SETTINGS, new OwnKey(new Secret("sk-0123456789abcd"), true)))
                .expectEvents(new KeyRotated(STAMP, ID, 2, "sk-...abcd", true, null));

        assertThat(vaultCalls).containsExactly("store 2");
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(
            strings = {
                "https://two.example/v1",
                "http://one.example/v1",
                "https://one.example:8443/v1",
                "https://one.example/other/v1"
            })
    void anotherUrlNeedsTheKeyAgain(String url) {
        fixture.given(CREATED)
                .when(new UpdateCredential(STAMP, ID, 0, at(url), null))
                .expectException(Refusal.class)
                .expectNoEvents();
    }

    @Test
    void anotherSpellingDoesNot() {
        CredentialSettings moved = at("https://ONE.example/");

        fixture.given(CREATED)
                .when(new UpdateCredential(STAMP, ID, 0, moved, null))
                .expectEvents(new CredentialUpdated(STAMP, ID, moved));
    }

    @Test
    void aLateRejectionOfTheKeyBeforeChangesNothing() {
        fixture.given(CREATED, new KeyRotated(STAMP, ID, 2, "...", true, null))
                .when(new ReportKey(STAMP, ID, 1, ReportKey.Finding.REJECTED))
                .expectSuccessfulHandlerExecution()
                .expectNoEvents();
    }

    @Test
    void aSecondWorkersReminderChangesNothing() {
        Stamp later = STAMP.withTime(Instant.EPOCH.plus(Duration.ofDays(60)));
        fixture.given(CREATED, new StaleKeyNoticed(later, ID, 1, Staleness.DUE_FOR_ROTATION))
                .when(new NoticeStaleKey(later, ID, Staleness.DUE_FOR_ROTATION))
                .expectSuccessfulHandlerExecution()
                .expectNoEvents();
    }

    @Test
    void revokingTwiceIsRecordedOnce() {
        fixture.given(CREATED, new CredentialRevoked(STAMP, ID))
                .when(new RevokeCredential(STAMP, ID, 1))
                .expectSuccessfulHandlerExecution()
                .expectNoEvents();
    }
}
