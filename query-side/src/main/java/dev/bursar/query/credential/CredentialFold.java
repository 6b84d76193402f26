package dev.bursar.query.credential;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.credential.CredentialEvent;
import dev.bursar.kernel.credential.CredentialEvent.CredentialCreated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.CredentialUpdated;
import dev.bursar.kernel.credential.CredentialEvent.KeyRotated;
import dev.bursar.kernel.credential.CredentialView;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** How a credential's view follows from its events. The stored view and the view of a past instant both use it. */
final class CredentialFold {
    private CredentialFold() {}

    static CredentialView next(@Nullable CredentialView previous, CredentialEvent event, long version) {
        Instant at = event.stamp().at();
        if (event instanceof CredentialCreated created) {
            return new CredentialView(
                    created.credentialId(),
                    created.provider(),
                    created.purpose(),
                    created.name(),
                    created.settings(),
                    key(created.keyVersion(), created.keyFingerprint(), created.validated(), at),
                    CredentialView.Status.ACTIVE,
                    at,
                    at,
                    version);
        }
        CredentialView view = requireNonNull(previous);
        return new CredentialView(
                view.id(),
                view.provider(),
                view.purpose(),
                view.name(),
                event instanceof CredentialUpdated updated ? updated.settings() : view.settings(),
                event instanceof KeyRotated rotated
                        ? key(rotated.keyVersion(), rotated.keyFingerprint(), rotated.validated(), at)
                        : view.key(),
                event instanceof CredentialRevoked ? CredentialView.Status.REVOKED : view.status(),
                view.createdAt(),
                at,
                version);
    }

    private static CredentialView.Key key(int version, String fingerprint, boolean validated, Instant at) {
        return new CredentialView.Key(version, fingerprint, at, validated ? at : null);
    }
}
