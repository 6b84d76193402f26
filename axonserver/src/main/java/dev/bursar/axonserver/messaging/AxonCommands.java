package dev.bursar.axonserver.messaging;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import java.util.concurrent.CompletionException;
import org.axonframework.commandhandling.CommandBus;
import org.axonframework.commandhandling.GenericCommandMessage;
import org.axonframework.commandhandling.callbacks.FutureCallback;

public final class AxonCommands implements Commands {
    private final CommandBus bus;

    public AxonCommands(CommandBus bus) {
        this.bus = bus;
    }

    @Override
    public void send(Command command) {
        FutureCallback<Command, Object> callback = new FutureCallback<>();
        bus.dispatch(new GenericCommandMessage<>(command), callback);
        BusFailures.await(callback.thenAccept(result -> {
            if (result.isExceptional()) {
                throw new CompletionException(result.exceptionResult());
            }
        }));
    }
}
