package dev.bursar.axonserver.messaging;

import dev.bursar.kernel.message.Command;
import dev.bursar.kernel.message.Commands;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.axonframework.commandhandling.CommandBus;
import org.axonframework.commandhandling.GenericCommandMessage;
import org.axonframework.commandhandling.callbacks.FutureCallback;
import org.axonframework.common.transaction.TransactionManager;
import org.axonframework.messaging.unitofwork.DefaultUnitOfWork;
import org.axonframework.messaging.unitofwork.UnitOfWork;

public final class AxonCommands implements Commands {
    private final CommandBus bus;
    private final TransactionManager transactions;

    public AxonCommands(CommandBus bus, TransactionManager transactions) {
        this.bus = bus;
        this.transactions = transactions;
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

    /** Nested units of work hand their events to the outer one, which appends them all at once. */
    @Override
    public void sendAll(List<? extends Command> commands) {
        Runnable inOneUnit = () -> {
            UnitOfWork<?> outer = DefaultUnitOfWork.startAndGet(null);
            outer.attachTransaction(transactions);
            outer.execute(() -> commands.forEach(this::send));
        };
        BusFailures.await(CompletableFuture.runAsync(inOneUnit, Runnable::run));
    }
}
