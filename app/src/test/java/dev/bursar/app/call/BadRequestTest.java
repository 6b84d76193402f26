package dev.bursar.app.call;

import static dev.bursar.app.support.TestTenant.CHAT;
import static dev.bursar.app.support.TestTenant.hello;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.openai.errors.NotFoundException;
import com.openai.errors.UnauthorizedException;
import com.openai.errors.UnexpectedStatusCodeException;
import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadRequestTest extends EndToEndTest {
    private static final int LIMIT = 32 * 1024 * 1024;

    private long eventsBefore;

    @BeforeEach
    void setUp() {
        tenant.addModel(provider);
        eventsBefore = SharedNode.eventCount(tenant);
    }

    @AfterEach
    void nothingChanged() {
        assertThat(provider.calls()).isEmpty();
        assertThat(SharedNode.eventCount(tenant)).isEqualTo(eventsBefore);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{",
                "[]",
                "null",
                "{'model':'gpt',}",
                "{'model':'gpt'} {}",
                "{'max_tokens':1,'max_tokens':9000}",
                "{'a':sk_secret}"
            })
    void malformedJson(String body) {
        assertThat(tenant.edge().post(CHAT, body).expectError(400, "malformed_json"))
                .doesNotContain("sk_secret");
    }

    @Test
    void jsonThatIsTooDeepOrNotUtf8() {
        tenant.chat("gpt", "'metadata':" + "[".repeat(5_000) + "]".repeat(5_000))
                .expectError(400, "malformed_json");
        for (Charset charset : List.of(StandardCharsets.UTF_16, StandardCharsets.UTF_16LE, ISO_8859_1)) {
            tenant.edge()
                    .send(
                            "POST",
                            CHAT,
                            HttpRequest.BodyPublishers.ofString(TestTenant.chatBody("gpt", "'user':'é!'"), charset))
                    .expectError(400, "malformed_json");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'messages':[]}                                            | model
            {'model':7,'messages':[]}                                  | model
            {'model':'a\\u0000b','messages':[]}                        | model
            {'model':'gpt'}                                            | messages
            {'model':'gpt','messages':[],'stream':'true'}              | stream
            {'model':'gpt','messages':[],'stream_options':1}           | stream_options
            {'model':'gpt','messages':[],'max_tokens':-1}              | max_tokens
            {'model':'gpt','messages':[],'max_tokens':'9000'}          | max_tokens
            {'model':'gpt','messages':[],'max_tokens':4294967297}      | max_tokens
            {'model':'gpt','messages':[],'max_completion_tokens':1.5}  | max_completion_tokens
            {'model':'gpt','messages':[],'n':0}                        | n
            """)
    void aFieldThatMeteringCannotRelyOnIsNamed(String body, String field) {
        Reply reply = tenant.edge().post(CHAT, body);

        reply.expectError(400, "invalid_request");
        assertThat(reply.json().at("/error/param").asString()).isEqualTo(field);
    }

    @Test
    void aBodyOverTheLimitWithOrWithoutALength() {
        String prompt = "x".repeat(LIMIT);
        byte[] body = TestTenant.chatBody("gpt", "'user':'" + prompt + "'").getBytes(UTF_8);

        UnexpectedStatusCodeException refusal = catchThrowableOfType(
                UnexpectedStatusCodeException.class,
                () -> tenant.sdk()
                        .chat()
                        .completions()
                        .create(hello("gpt").addUserMessage(prompt).build()));

        assertThat(refusal.statusCode()).isEqualTo(413);
        tenant.edge()
                .send("POST", CHAT, HttpRequest.BodyPublishers.ofByteArray(body))
                .expectError(413, "request_too_large");
        tenant.edge()
                .send("POST", CHAT, HttpRequest.BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)))
                .expectError(413, "request_too_large");
    }

    @Test
    void theLimitCountsDecompressedBytes() throws IOException {
        String empty = TestTenant.chatBody("absent", "'user':''");
        String atLimit = TestTenant.chatBody("absent", "'user':'" + "x".repeat(LIMIT - empty.length()) + "'");
        Client gzip = tenant.edge().with("Content-Encoding", "gzip");

        gzip.send("POST", CHAT, gzipped(atLimit)).expectError(404, "model_not_found");
        gzip.send("POST", CHAT, gzipped(atLimit + " ")).expectError(413, "request_too_large");
        gzip.send("POST", CHAT, empty).expectError(400, "invalid_request");
        tenant.edge().with("Content-Encoding", "br").send("POST", CHAT, empty).expectError(415, "unsupported_encoding");
    }

    @Test
    void anUnknownModelOrABadKeyRaisesTheSdksOwnException() {
        assertThatThrownBy(() ->
                        tenant.sdk().chat().completions().create(hello("gpt-9").build()))
                .isInstanceOf(NotFoundException.class)
                .hasMessageContaining("no model named gpt-9");
        for (String key :
                List.of("bsk_" + "0".repeat(64), "sk-not-ours", tenant.bursar().operatorKey())) {
            assertThatThrownBy(() -> tenant.sdk(key)
                            .chat()
                            .completions()
                            .create(hello("gpt").build()))
                    .isInstanceOf(UnauthorizedException.class);
        }
        tenant.bursar()
                .edge()
                .send("POST", CHAT, TestTenant.chatBody("gpt", ""))
                .expectError(401, "missing_api_key");
    }

    @Test
    void anUnknownRouteOrMethod() {
        tenant.edge().post("/chat/completions", "{}").expectError(404, "not_found");
        tenant.edge().get("/").expectError(404, "not_found");
        Reply wrongMethod = tenant.edge().get(CHAT);
        wrongMethod.expectError(405, "method_not_allowed");
        assertThat(wrongMethod.header("allow")).isEqualTo("POST");
    }

    private static HttpRequest.BodyPublisher gzipped(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(bytes)) {
            gzip.write(text.getBytes(UTF_8));
        }
        return HttpRequest.BodyPublishers.ofByteArray(bytes.toByteArray());
    }
}
