package dev.bursar.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.util.stream.Stream;

/** A Key Vault with one secret, and the Entra tenant that guards it. Azure's client insists on TLS. */
public final class FakeAzure extends FakeServer {
    public static final String TENANT = "11111111-2222-3333-4444-555555555555";
    public static final String CLIENT_SECRET = "dummy~client.secret-for-tests";

    /** The client wants the vault's host, 127.0.0.1, to be under the resource's. */
    private static final String RESOURCE = "https://1";

    private static final String TOKEN = "dummy-access-token";

    private final String value;

    public FakeAzure(String value) {
        super("127.0.0.1", true);
        this.value = value;
    }

    @Override
    public void answer(FakeCall call) throws IOException {
        if (call.target().equals("/" + TENANT + "/oauth2/v2.0/token")) {
            String form = URLDecoder.decode(call.text(), UTF_8) + "&";
            if (Stream.of(
                            "grant_type=client_credentials&",
                            "client_id=app&",
                            "client_secret=" + CLIENT_SECRET + "&",
                            RESOURCE + "/.default")
                    .allMatch(form::contains)) {
                call.ok("{'token_type':'Bearer','expires_in':3599,'access_token':'%s'}", TOKEN);
            } else {
                call.reply(401, Client.json("{'error':'invalid_client','error_description':'AADSTS7000215'}"));
            }
        } else if (!("Bearer " + TOKEN).equals(call.header("Authorization"))) {
            call.withHeader(
                            "WWW-Authenticate",
                            "Bearer authorization=\"%s/%s\", resource=\"%s\"".formatted(url(), TENANT, RESOURCE))
                    .reply(401, Client.json("{'error':{'code':'Unauthorized'}}"));
        } else if (call.target().matches("/secrets/openai/?\\?api-version=.+")) {
            call.ok("{'value':'%s','id':'%s/secrets/openai/1','attributes':{'enabled':true}}", value, url());
        } else {
            call.reply(404, Client.json("{'error':{'code':'SecretNotFound'}}"));
        }
    }
}
