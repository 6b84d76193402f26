package dev.bursar.axonserver.messaging;

import dev.bursar.kernel.message.Queries;
import dev.bursar.kernel.message.Query;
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
        return (R) BusFailures.await(gateway.query(query, Object.class));
    }
}
