package dev.bursar.command.plan;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import dev.bursar.kernel.plan.PlatformCommand.ChangeDefaults;
import dev.bursar.kernel.plan.PlatformCommand.SetKillSwitch;
import dev.bursar.kernel.plan.PlatformCommand.SetUpPlatform;
import dev.bursar.kernel.plan.PlatformDefaults;
import dev.bursar.kernel.plan.PlatformEvent.KillSwitchSet;
import dev.bursar.kernel.plan.PlatformEvent.PlatformDefaultsChanged;
import dev.bursar.kernel.plan.PlatformView;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;

/** The installation's defaults and its kill switch. There is one. */
public class Platform {
    @AggregateIdentifier
    private String id;

    private PlatformDefaults defaults = PlatformDefaults.INITIAL;
    private boolean killSwitch;

    Platform() {}

    public Platform(SetUpPlatform command) {
        apply(new PlatformDefaultsChanged(command.stamp(), PlatformDefaults.INITIAL));
    }

    @CommandHandler
    void handle(ChangeDefaults command) {
        if (!command.defaults().equals(defaults)) {
            apply(new PlatformDefaultsChanged(command.stamp(), command.defaults()));
        }
    }

    @CommandHandler
    void handle(SetKillSwitch command) {
        if (command.on() != killSwitch) {
            apply(new KillSwitchSet(command.stamp(), command.on()));
        }
    }

    public String id() {
        return id;
    }

    @EventSourcingHandler
    void on(PlatformDefaultsChanged event) {
        id = PlatformView.ID;
        defaults = event.defaults();
    }

    @EventSourcingHandler
    void on(KillSwitchSet event) {
        killSwitch = event.on();
    }
}
