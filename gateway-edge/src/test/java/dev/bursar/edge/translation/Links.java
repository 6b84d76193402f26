package dev.bursar.edge.translation;

import dev.bursar.edge.catalogue.Provider;
import dev.bursar.edge.catalogue.Quirks;
import dev.bursar.edge.catalogue.Trait;
import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.metering.UsageMeter;
import dev.bursar.edge.protocol.Adjustments;
import dev.bursar.edge.protocol.Link;
import dev.bursar.edge.provider.ProviderKey;
import dev.bursar.edge.routing.Route;
import dev.bursar.kernel.message.RequestId;
import dev.bursar.kernel.money.Pricing;
import dev.bursar.kernel.secret.Secret;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** A call's context for a provider of each protocol, with no network behind it. */
public final class Links {
    private Links() {}

    public static Link to(Provider.Api api) {
        Provider provider = new Provider(
                "test", null, api, "http://127.0.0.1", null, null, null, null, null, Set.of(Trait.ECHO_REASONING));
        return to(provider, Pricing.FREE);
    }

    public static Link to(Provider provider, Pricing pricing) {
        Route route = new Route(provider, null, "model", null, null, pricing, Quirks.NONE, List.of(), null);
        return new Link(
                new RequestId("req_1"),
                Instant.EPOCH,
                route,
                new ProviderKey(new Secret("key")),
                new UsageMeter(new PromptSize.Known(9, 9)),
                new Adjustments(),
                false);
    }
}
