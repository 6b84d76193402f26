package dev.bursar.app.support;

import tools.jackson.databind.JsonNode;

/** A running Bursar, as its operator reaches it. */
public record Installation(Client admin, Client edge, String operatorKey) {
    public Client operator() {
        return admin.withKey(operatorKey);
    }

    public TestTenant newTenant() {
        JsonNode tenant = operator().post("/v1/tenants", "{'name':'acme'}").expect(201);
        String ownerKey = tenant.path("owner_key").asString();
        JsonNode key =
                admin.withKey(ownerKey).post("/v1/api-keys", "{'name':'app'}").expect(201);
        return new TestTenant(
                this,
                tenant.path("id").asString(),
                ownerKey,
                key.path("id").asString(),
                key.path("key").asString());
    }
}
