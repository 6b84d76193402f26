package dev.bursar.query.reference;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.credential.CredentialEvent.CredentialRevoked;
import dev.bursar.kernel.credential.CredentialEvent.KeySet;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.reference.SecretMapping;
import dev.bursar.kernel.reference.SecretReferenceEvent.SecretReferenceCreated;
import dev.bursar.kernel.reference.SecretReferenceEvent.SecretReferenceDeleted;
import dev.bursar.kernel.reference.SecretReferenceEvent.SecretReferenceUpdated;
import dev.bursar.kernel.reference.SecretReferenceQuery.GetSecretReference;
import dev.bursar.kernel.reference.SecretReferenceQuery.ListSecretReferences;
import dev.bursar.kernel.reference.SecretReferenceQuery.ListUsesOfReference;
import dev.bursar.kernel.reference.SecretReferenceView;
import dev.bursar.query.view.Condition;
import dev.bursar.query.view.ViewTable;
import java.time.Instant;
import java.util.List;
import org.axonframework.eventhandling.EventHandler;
import org.axonframework.eventhandling.SequenceNumber;
import org.axonframework.queryhandling.QueryHandler;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Secret references, and which credentials use them. */
public record SecretReferenceViews(ViewTable<SecretReferenceView> table, JdbcClient jdbc) {
    private static final int USES_NAMED = 10;

    @EventHandler
    void on(SecretReferenceCreated event, @SequenceNumber long version) {
        Instant at = event.stamp().at();
        table.save(
                event.stamp().tenantId(),
                event.secretReferenceId().value(),
                new SecretReferenceView(
                        event.secretReferenceId(), event.slug(), event.settings(), event.auth(), at, at, version));
    }

    @EventHandler
    void on(SecretReferenceUpdated event, @SequenceNumber long version) {
        table.change(
                event,
                event.secretReferenceId(),
                view -> new SecretReferenceView(
                        view.id(),
                        view.slug(),
                        event.settings(),
                        event.auth(),
                        view.createdAt(),
                        event.stamp().at(),
                        version));
    }

    @EventHandler
    void on(SecretReferenceDeleted event) {
        table.delete(event.secretReferenceId().value());
    }

    @EventHandler
    void on(KeySet event) {
        dropUsesBy(event.credentialId());
        for (SecretMapping mapping : requireNonNullElse(event.secretMappings(), List.<SecretMapping>of())) {
            jdbc.sql(
                            "insert into secret_reference_use (reference_id, credential_id) values (?, ?) on conflict do nothing")
                    .params(
                            mapping.secretReferenceId().value(),
                            event.credentialId().value())
                    .update();
        }
    }

    @EventHandler
    void on(CredentialRevoked event) {
        dropUsesBy(event.credentialId());
    }

    @QueryHandler
    SecretReferenceView answer(GetSecretReference query) {
        return table.findByIdOrSlug(query.tenantId(), query.idOrSlug())
                .orElseThrow(() -> Refusal.notFound("secret reference"));
    }

    @QueryHandler
    Page<SecretReferenceView> answer(ListSecretReferences query) {
        return table.page(
                query.page(),
                Condition.of(query.tenantId())
                        .andIfGiven(
                                "coalesce(jsonb_exists(doc -> 'settings' -> 'allowed_workspaces', ?), true)",
                                query.openTo()));
    }

    @QueryHandler
    List<CredentialId> answer(ListUsesOfReference query) {
        return jdbc.sql("select credential_id from secret_reference_use where reference_id = ? order by 1 limit ?")
                .params(query.id().value(), USES_NAMED)
                .query((row, index) -> new CredentialId(row.getString(1)))
                .list();
    }

    private void dropUsesBy(CredentialId id) {
        jdbc.sql("delete from secret_reference_use where credential_id = ?")
                .param(id.value())
                .update();
    }
}
