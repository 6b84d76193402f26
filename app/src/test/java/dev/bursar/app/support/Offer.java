package dev.bursar.app.support;

import dev.bursar.kernel.message.Ids;
import java.util.UUID;

/** A model that the operator offers with a key of its own. It is withdrawn on closing, since all tenants see it. */
public final class Offer extends FakeOpenAi {
    private final Client operator = SharedNode.BURSAR.operator();
    private final String name = Ids.next("offer");
    private final String credentialId = operator.post(
                    "/v1/operator/credentials",
                    "{'provider':'openai','name':'%s','api_key':'%s','base_url':'%s'}",
                    name,
                    key(),
                    url())
            .expect(201)
            .path("id")
            .asString();
    private final String path = "/v1/operator/models/"
            + operator.post(
                            "/v1/operator/models",
                            "{'name':'%s','credential_id':'%s','upstream_model':'%s','pricing':%s}",
                            name,
                            credentialId,
                            MODEL,
                            Client.json(TestTenant.PRICING))
                    .expect(201)
                    .path("id")
                    .asString();

    /** Makes a plan, and returns its code. */
    public static String plan(String fields) {
        String code = "plan-" + UUID.randomUUID();
        SharedNode.BURSAR
                .operator()
                .post("/v1/operator/plans", "{'code':'%s'," + fields + "}", code)
                .expect(201);
        return code;
    }

    public static void subscribe(TestTenant tenant, String planFields) {
        tenant.setStanding(
                        "'mode':'platform','plan':'" + plan(planFields) + "','subscription_valid_until':'2999-01-01'")
                .expect(200);
    }

    public String name() {
        return name;
    }

    public String credentialId() {
        return credentialId;
    }

    public Reply callAs(TestTenant tenant) {
        return tenant.chat(name, "'max_tokens':1000");
    }

    public void change(String fields) {
        operator.patch(path, "{" + fields + "}").expect(200);
    }

    @Override
    public void close() {
        operator.delete(path).expect(204);
        operator.delete("/v1/operator/credentials/" + credentialId);
        super.close();
    }
}
