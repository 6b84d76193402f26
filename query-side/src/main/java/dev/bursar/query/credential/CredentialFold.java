package dev.bursar.query.credential;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.credential.CredentialEvent;
import dev.bursar.kernel.credential.CredentialEvent.CredentialCreated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialMarkedInvalid;
import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.CredentialTamperingSuspected;
import dev.bursar.kernel.credential.CredentialEvent.CredentialUpdated;
import dev.bursar.kernel.credential.CredentialEvent.CredentialValidated;
import dev.bursar.kernel.credential.CredentialEvent.KeySet;
import dev.bursar.kernel.credential.CredentialRouting;
import dev.bursar.kernel.credential.CredentialView;
import dev.bursar.kernel.credential.KeyCheck;
import dev.bursar.kernel.message.Event;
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
                    created.owner(),
                    created.provider(),
                    created.purpose(),
                    created.name(),
                    created.settings(),
                    CredentialRouting.NONE,
                    keyOf(created),
                    CredentialView.Status.ACTIVE,
                    at,
                    at,
                    version);
        }
        CredentialView view = requireNonNull(previous);
        return new CredentialView(
                view.id(),
                view.owner(),
                view.provider(),
                view.purpose(),
                view.name(),
                event instanceof CredentialUpdated updated ? updated.settings() : view.settings(),
                view.routing().after(event),
                keyAfter(event, view.key()),
                statusAfter(event, view.status()),
                view.createdAt(),
                at,
                version);
    }

    private static CredentialView.Key keyOf(KeySet event) {
        Instant at = event.stamp().at();
        return new CredentialView.Key(
                event.keyVersion(),
                event.keyFingerprint(),
                at,
                event.validated() ? at : null,
                null,
                event.secretMappings());
    }

    private static CredentialView.Key keyAfter(CredentialEvent event, CredentialView.Key key) {
        if (event instanceof KeySet set) {
            return keyOf(set);
        }
        if (event instanceof CredentialValidated validated) {
            return checked(key, event, validated.errorKind());
        }
        if (event instanceof CredentialMarkedInvalid) {
            return checked(key, event, KeyCheck.ErrorKind.UNAUTHORIZED);
        }
        return event instanceof CredentialTamperingSuspected
                ? checked(key, event, KeyCheck.ErrorKind.SECRET_UNREADABLE)
                : key;
    }

    private static CredentialView.Key checked(CredentialView.Key key, Event event, KeyCheck.@Nullable ErrorKind error) {
        return new CredentialView.Key(
                key.keyVersion(),
                key.keyFingerprint(),
                key.keySetAt(),
                error == null ? event.stamp().at() : key.lastValidatedAt(),
                error,
                key.secretMappings());
    }

    private static CredentialView.Status statusAfter(CredentialEvent event, CredentialView.Status before) {
        if (event instanceof KeySet
                || (event instanceof CredentialValidated validated && validated.errorKind() == null)) {
            return CredentialView.Status.ACTIVE;
        }
        if (event instanceof CredentialMarkedInvalid || event instanceof CredentialTamperingSuspected) {
            return CredentialView.Status.INVALID;
        }
        return event instanceof CredentialRevoked ? CredentialView.Status.REVOKED : before;
    }
}
