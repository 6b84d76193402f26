package dev.bursar.edge.call;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.guardrail.Screening;
import dev.bursar.edge.protocol.CallKind;
import dev.bursar.edge.protocol.ClientRequest;
import dev.bursar.edge.protocol.Incoming;
import dev.bursar.edge.routing.Cooldowns;
import dev.bursar.edge.routing.Directions;
import dev.bursar.edge.routing.Planner;
import dev.bursar.edge.routing.RouteTree;
import dev.bursar.edge.server.Exchange;
import dev.bursar.kernel.ledger.Call;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** A call, with what is settled about it before any target is tried. */
public record CallContext(
        Exchange exchange,
        Caller caller,
        Call call,
        Directions directions,
        Incoming incoming,
        ClientRequest request,
        @Nullable OutputCheck check) {
    public CallKind kind() {
        return request.summary().kind();
    }

    public boolean streamed() {
        return request.summary().streamed();
    }

    CallContext with(Incoming changed) {
        return new CallContext(exchange, caller, call, directions, changed, changed.decode(), check);
    }

    CallContext as(Caller current) {
        return new CallContext(exchange, current, call, directions, incoming, request, check);
    }

    RouteTree plan(Screening screening, Cooldowns cooldowns) {
        return Planner.plan(
                caller,
                new Planner.Wish(
                        call.model(),
                        kind().modelType(),
                        call.metadataOrNone(),
                        directions,
                        screening.selection()::refusalOf),
                cooldowns,
                ThreadLocalRandom.current());
    }
}
