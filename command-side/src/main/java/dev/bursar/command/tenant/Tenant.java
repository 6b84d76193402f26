package dev.bursar.command.tenant;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.command.vault.SecretWriter;
import dev.bursar.kernel.access.JwtSettings;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.message.Stamp;
import dev.bursar.kernel.plan.Mode;
import dev.bursar.kernel.plan.Standing;
import dev.bursar.kernel.tenant.TenantCommand.ChangeJwtSettings;
import dev.bursar.kernel.tenant.TenantCommand.ChangeTenantSettings;
import dev.bursar.kernel.tenant.TenantCommand.ChooseMode;
import dev.bursar.kernel.tenant.TenantCommand.DeleteTenant;
import dev.bursar.kernel.tenant.TenantCommand.ResetTrial;
import dev.bursar.kernel.tenant.TenantCommand.SetStanding;
import dev.bursar.kernel.tenant.TenantCommand.UpdateTenant;
import dev.bursar.kernel.tenant.TenantEvent.JwtSettingsChanged;
import dev.bursar.kernel.tenant.TenantEvent.TenantCreated;
import dev.bursar.kernel.tenant.TenantEvent.TenantDeleted;
import dev.bursar.kernel.tenant.TenantEvent.TenantSettingsChanged;
import dev.bursar.kernel.tenant.TenantEvent.TenantStandingChanged;
import dev.bursar.kernel.tenant.TenantEvent.TenantUpdated;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.tenant.TenantSettings;
import java.util.Objects;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.jspecify.annotations.Nullable;

/** An organisation. A deleted one stays on record, so that its history can be read. */
public class Tenant {
    @AggregateIdentifier
    private TenantId id;

    private TenantSettings settings = TenantSettings.DEFAULTS;
    private @Nullable JwtSettings jwt;
    private String name = "";
    private String plan = "";
    private Standing standing = Standing.OWN_KEYS;
    private boolean allowServerIdentity;
    private boolean deleted;

    Tenant() {}

    Tenant(Stamp stamp, String name, String plan, Mode mode) {
        apply(new TenantCreated(stamp, name, plan, mode));
    }

    @CommandHandler
    void handle(SetStanding command) {
        stand(command.stamp(), command.plan(), Transitions.byOperator(standing, command));
    }

    @CommandHandler
    void handle(ResetTrial command) {
        stand(command.stamp(), plan, Transitions.newTrial(standing));
    }

    @CommandHandler
    void handle(ChooseMode command) {
        stand(command.stamp(), plan, Transitions.byTenant(standing, command.mode()));
    }

    @CommandHandler
    void handle(UpdateTenant command) {
        requireNotDeleted();
        if (!command.name().equals(name) || command.allowServerIdentity() != allowServerIdentity) {
            apply(new TenantUpdated(command.stamp(), command.name(), command.allowServerIdentity()));
        }
    }

    @CommandHandler
    void handle(ChangeTenantSettings command, SecretWriter vault) {
        requireNotDeleted();
        if (!command.settings().equals(settings)) {
            vault.eraseDropped(
                    id, settings.alertRecipients(), command.settings().alertRecipients());
            apply(new TenantSettingsChanged(command.stamp(), command.settings()));
        }
    }

    @CommandHandler
    void handle(ChangeJwtSettings command) {
        requireNotDeleted();
        if (!Objects.equals(command.settings(), jwt)) {
            apply(new JwtSettingsChanged(command.stamp(), command.settings()));
        }
    }

    @CommandHandler
    void handle(DeleteTenant command, SecretWriter vault) {
        if (!deleted) {
            vault.eraseTenant(id);
            apply(new TenantDeleted(command.stamp()));
        }
    }

    private void stand(Stamp stamp, String newPlan, Standing newStanding) {
        requireNotDeleted();
        if (!newPlan.equals(plan) || !newStanding.equals(standing)) {
            apply(new TenantStandingChanged(stamp, newPlan, newStanding));
        }
    }

    private void requireNotDeleted() {
        if (deleted) {
            throw new Refusal(ErrorCode.REVOKED, "The tenant was deleted.");
        }
    }

    @EventSourcingHandler
    void on(TenantCreated event) {
        id = event.stamp().tenantId();
        name = event.name();
        plan = event.plan();
        standing = Standing.beginning(event.mode());
    }

    @EventSourcingHandler
    void on(TenantStandingChanged event) {
        plan = event.plan();
        standing = event.standing();
    }

    @EventSourcingHandler
    void on(TenantUpdated event) {
        name = event.name();
        allowServerIdentity = event.allowServerIdentity();
    }

    @EventSourcingHandler
    void on(TenantSettingsChanged event) {
        settings = event.settings();
    }

    @EventSourcingHandler
    void on(JwtSettingsChanged event) {
        jwt = event.settings();
    }

    @EventSourcingHandler
    void on(TenantDeleted event) {
        deleted = true;
    }
}
