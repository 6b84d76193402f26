package dev.bursar.axonserver.messaging;

import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Query;
import java.lang.reflect.Type;
import org.axonframework.messaging.responsetypes.InstanceResponseType;
import org.axonframework.queryhandling.DefaultQueryGateway;
import org.axonframework.queryhandling.QueryBus;
import org.axonframework.queryhandling.QueryGateway;

public final class AxonQueries implements Queries {
    private final QueryGateway gateway;

    public AxonQueries(QueryBus bus) {
        this.gateway = DefaultQueryGateway.builder().queryBus(bus).build();
    }

    @Override
    @SuppressWarnings("unchecked") // Each query has one handler, which returns the type that the query declares.
    public <R> R ask(Query<R> query) {
        return (R) BusFailures.await(gateway.query(query, new AnyAnswer()));
    }

    /** Axon's own response types match no generic answer, such as a page. */
    private static final class AnyAnswer extends InstanceResponseType<Object> {
        AnyAnswer() {
            super(Object.class);
        }

        @Override
        public boolean matches(Type handlerReturnType) {
            return true;
        }
    }
}
