package dev.bursar.app.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.openai.core.MultipartField;
import com.openai.models.audio.speech.SpeechCreateParams;
import com.openai.models.audio.transcriptions.TranscriptionCreateParams;
import com.openai.models.audio.translations.TranslationCreateParams;
import com.openai.models.embeddings.EmbeddingCreateParams;
import com.openai.models.images.ImageCreateVariationParams;
import com.openai.models.images.ImageEditParams;
import com.openai.models.images.ImageGenerateParams;
import com.openai.models.moderations.ModerationCreateParams;
import dev.bursar.app.sdk.GeminiConversation;
import dev.bursar.app.support.AllProvidersTest;
import dev.bursar.app.support.Reply;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Embeddings, images, audio and moderation, through the official SDKs and at catalogue prices. */
class OtherEndpointsTest extends AllProvidersTest {
    /** Not text, and with what looks like the end of a part in it. */
    private static final byte[] UPLOAD =
            "\u0089PNG\r\n--\r\n\r\n\u00ff\u0000".repeat(2_000).getBytes(ISO_8859_1);

    private String budget;

    @BeforeEach
    void saveKeys() {
        List.of(provider, gemini).forEach(tenant::addCredential);
        budget = tenant.addBudget("10");
    }

    private static MultipartField<InputStream> upload(String name) {
        return MultipartField.<InputStream>builder()
                .value(new ByteArrayInputStream(UPLOAD))
                .filename(name)
                .build();
    }

    private void expectCharge(long nanos, boolean estimated) {
        tenant.expectBudget(budget, nanos, 0);
        assertThat(lastRecord().path("estimated").asBoolean()).isEqualTo(estimated);
    }

    private void addModel(String name, String pricing) {
        tenant.create(
                "/v1/models",
                "{'name':'%s','credential_id':'%s','upstream_model':'real-%s','pricing':" + pricing + "}",
                name,
                tenant.addCredential(provider),
                name);
    }

    @Test
    void embeddingsComeAsBase64WhenAskedEvenFromAServerThatIgnoresThat() {
        provider.onCall(
                call -> call.ok(
                        "{'object':'list','model':'m','data':[{'index':1,'embedding':[2,0]},{'index':0,'embedding':[0.5,-1]}],'usage':{'prompt_tokens':1000,'total_tokens':1000}}"));

        JsonNode answer = tenant.edge()
                .post(
                        "/v1/embeddings",
                        "{'model':'text-embedding-3-small','input':['a','b'],'encoding_format':'base64'}")
                .expect(200);

        assertThat(answer.findValuesAsString("embedding")).containsExactly("AAAAPwAAgL8=", "AAAAQAAAAAA=");
        expectCharge(20_000, false);
    }

    @Test
    void openAisSdkGetsGeminisEmbeddings() {
        gemini.onCall(call -> call.ok("{'embeddings':[{'values':[0.5,-1]},{'values':[2,0]}]}"));

        var answer = tenant.sdk()
                .embeddings()
                .create(EmbeddingCreateParams.builder()
                        .model("gemini-embedding-001")
                        .inputOfArrayOfStrings(List.of("a", "b"))
                        .dimensions(2)
                        .build());

        assertThat(answer.validate().data())
                .extracting(item -> item.embedding())
                .containsExactly(List.of(0.5f, -1f), List.of(2f, 0f));
        assertJson(
                gemini.lastCall().body().at("/requests/1"),
                "{'model':'models/gemini-embedding-001','content':{'parts':[{'text':'b'}]},'outputDimensionality':2}");
        expectCharge(answer.usage().promptTokens() * 150, true);
        tenant.edge()
                .post("/v1/embeddings", "{'model':'gemini-embedding-001','input':[1,2]}")
                .expectError(400, "not_translatable");
    }

    @Test
    void googlesSdkGetsOpenAisEmbeddingsAndItsOwn() {
        provider.onCall(call ->
                call.ok("{'data':[{'index':0,'embedding':[0.5,-1]}],'usage':{'prompt_tokens':50,'total_tokens':50}}"));
        gemini.onCall(call -> call.ok("{'embeddings':[{'values':[3]}],'usageMetadata':{'promptTokenCount':10}}"));
        Function<String, List<Float>> embed = model -> GeminiConversation.sdkFor(tenant)
                .models
                .embedContent(model, "a", null)
                .embeddings()
                .orElseThrow()
                .get(0)
                .values()
                .orElseThrow();

        assertThat(embed.apply("text-embedding-3-small")).containsExactly(0.5f, -1f);
        assertJson(
                generate("text-embedding-3-small:embedContent", "'content':{'parts':[{'text':'a'}]}")
                        .expect(200),
                "{'embedding':{'values':[0.5,-1.0]}}");
        assertThat(embed.apply("gemini-embedding-001")).containsExactly(3f);
        expectCharge(2 * 1_000 + 1_500, false);
    }

    @Test
    void imagesArePricedByTokensOrByTheImage() {
        addModel("flat", "{'per_image_usd':0.04}");
        provider.onCall(call -> call.ok("{'created':1,'data':[{'b64_json':'AA'},{'b64_json':'BB'}]}"));
        assertThat(tenant.sdk()
                        .images()
                        .generate(ImageGenerateParams.builder()
                                .model("flat")
                                .prompt("A cat")
                                .n(3)
                                .build())
                        .data()
                        .orElseThrow())
                .hasSize(2);
        expectCharge(80_000_000, false);

        provider.onCall(
                call -> call.ok(
                        "{'created':1,'data':[{'b64_json':'AA'}],'usage':{'input_tokens':300,'input_tokens_details':{'image_tokens':200,'text_tokens':100},'output_tokens':1000}}"));
        tenant.sdk()
                .images()
                .edit(ImageEditParams.builder()
                        .model("gpt-image-1")
                        .prompt("Ein Hut für sie")
                        .image(MultipartField.<ImageEditParams.Image>builder()
                                .value(ImageEditParams.Image.ofInputStream(new ByteArrayInputStream(UPLOAD)))
                                .filename("cat.png")
                                .build())
                        .build());

        assertThat(new String(provider.lastCall().bytes(), ISO_8859_1))
                .contains("filename=\"cat.png\"", "\r\n\r\n" + new String(UPLOAD, ISO_8859_1) + "\r\n--");
        assertThat(provider.lastCall().text()).contains("Ein Hut für sie");
        expectCharge(80_000_000 + 100 * 5_000 + 200 * 10_000 + 1_000 * 40_000, false);
    }

    @Test
    void aVariationReachesTheProviderUnderItsUpstreamName() {
        addModel("flat", "{'per_image_usd':0.02}");
        provider.onCall(call -> call.ok("{'created':1,'data':[{'url':'u'}]}"));

        tenant.sdk()
                .images()
                .createVariation(ImageCreateVariationParams.builder()
                        .model("flat")
                        .image(upload("cat.png"))
                        .build());

        assertThat(provider.lastCall().target()).isEqualTo("/v1/images/variations");
        assertThat(provider.lastCall().text())
                .containsOnlyOnce("name=\"model\"")
                .contains("\r\n\r\nreal-flat\r\n");
        expectCharge(20_000_000, false);
    }

    @Test
    void aStreamedImageIsBilledByItsLastEvent() {
        provider.onCall(call -> {
            call.event("{'type':'image_generation.partial_image','b64_json':'AA'}");
            call.event(
                    "{'type':'image_generation.completed','b64_json':'BB','usage':{'input_tokens':100,'output_tokens':1000}}");
        });

        assertThat(tenant.edge()
                        .post("/v1/images/generations", "{'model':'gpt-image-1','prompt':'A cat','stream':true}")
                        .events())
                .hasSize(2);

        expectCharge(40_500_000, false);
    }

    @Test
    void anImageStreamThatEndsAfterADraftIsBilledForAnImage() {
        provider.onCall(call -> {
            call.event("{'type':'image_generation.partial_image','b64_json':'AA'}");
            call.event("{'type':'image_generation.partial_image','b64_json':'AB'}");
        });

        tenant.edge().post("/v1/images/generations", "{'model':'gpt-image-1','prompt':'A cat','stream':true}");

        assertThat(lastRecord().path("cost_nanos_usd").asLong()).isBetween(4_160 * 40_000L, 4_161 * 40_000L);
    }

    @Test
    void aWaveHeadersBlockSizeDoesNotSetThePrice() {
        provider.onCall(call -> call.withHeader("Content-Type", "text/plain").write(new byte[] {'a'}));
        ByteBuffer wave = ByteBuffer.allocate(320_000)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put("RIFF0000WAVEfmt ".getBytes(ISO_8859_1))
                .putInt(16)
                .putShort((short) 1)
                .putShort((short) 1)
                .putInt(16_000)
                .putInt(32_000)
                .putShort((short) 32_000)
                .putShort((short) 16);
        String form =
                "--b\r\nContent-Disposition: form-data; name=\"model\"\r\n\r\nwhisper-1\r\n--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a.wav\"\r\n\r\n"
                        + new String(wave.array(), ISO_8859_1) + "\r\n--b--\r\n";

        Reply reply = tenant.edge()
                .with("Content-Type", "multipart/form-data; boundary=b")
                .send("POST", "/v1/audio/transcriptions", HttpRequest.BodyPublishers.ofString(form, ISO_8859_1));

        assertThat(reply.status()).isEqualTo(200);
        expectCharge(1_000_000, true);
    }

    @Test
    void speechStreamsAndIsPricedByTheCharacter() throws IOException {
        provider.onCall(call -> call.withHeader("Content-Type", "audio/mpeg").write(UPLOAD));

        try (var audio = tenant.sdk()
                .audio()
                .speech()
                .create(SpeechCreateParams.builder()
                        .model("tts-1")
                        .voice("alloy")
                        .input("Grüß dich 🙂")
                        .build())) {
            assertThat(audio.body().readAllBytes()).isEqualTo(UPLOAD);
            assertThat(audio.headers().values("content-type")).containsExactly("audio/mpeg");
            assertThat(audio.headers().values("x-bursar-cost-nanos-usd")).containsExactly("165000");
        }
        expectCharge(11 * 15_000, false);
    }

    @Test
    void speechThatBreaksOffDoesNotPassForWhole() {
        provider.onCall(call -> {
            call.write(UPLOAD);
            call.cut();
        });

        assertThatThrownBy(
                        () -> tenant.edge().post("/v1/audio/speech", "{'model':'tts-1','voice':'alloy','input':'Hi'}"))
                .hasRootCauseInstanceOf(IOException.class);
        assertThat(tenant.awaitOnlyRecord().path("status").asString()).isEqualTo("failed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            whisper-1         | 900000 | {'text':'Hi','usage':{'type':'duration','seconds':9}}
            gpt-4o-transcribe | 825000 | {'text':'Hi','usage':{'type':'tokens','input_tokens':110,'input_token_details':{'audio_tokens':100},'output_tokens':20,'total_tokens':130}}
            """)
    void aTranscriptionIsPricedByTheSecondOrByTokens(String model, long nanos, String answer) {
        provider.onCall(call -> call.ok(answer));

        var transcription = tenant.sdk()
                .audio()
                .transcriptions()
                .create(TranscriptionCreateParams.builder()
                        .model(model)
                        .file(upload("a.mp3"))
                        .build());

        assertThat(transcription.asTranscription().text()).isEqualTo("Hi");
        expectCharge(nanos, false);
    }

    @Test
    void aTranslationAsPlainTextIsBilledByAnEstimateOfItsLength() {
        provider.onCall(call -> call.withHeader("Content-Type", "text/plain").reply(200, "Hello"));

        var answer = tenant.sdk()
                .audio()
                .translations()
                .create(TranslationCreateParams.builder()
                        .model("whisper-1")
                        .file(upload("a.mp3"))
                        .responseFormat(TranslationCreateParams.ResponseFormat.TEXT)
                        .build());

        assertThat(answer.asTranslation().text()).isEqualTo("Hello");
        expectCharge(UPLOAD.length / 16 * 100L, true);
    }

    @Test
    void moderationIsFreeButOnTheBooks() {
        provider.onCall(call -> call.ok("{'id':'m','model':'m','results':[{'flagged':true}]}"));

        assertThat(tenant.sdk()
                        .moderations()
                        .create(ModerationCreateParams.builder().input("Hi").build())
                        .results()
                        .get(0)
                        .flagged())
                .isTrue();

        assertThat(lastRecord().path("endpoint").asString()).isEqualTo("moderations");
        tenant.expectBudget(budget, 0, 0);
    }

    @Test
    void everyEndpointIsHeldToTheBudget() {
        tenant.admin().patch("/v1/budgets/" + budget, "{'amount_usd':0}").expect(200);

        Map.of(
                        "embeddings",
                        "text-embedding-3-small",
                        "images/generations",
                        "gpt-image-1",
                        "audio/speech",
                        "tts-1",
                        "completions",
                        "gpt-3.5-turbo-instruct")
                .forEach((path, model) -> tenant.edge()
                        .post("/v1/" + path, "{'model':'%s','input':'a','prompt':'a'}", model)
                        .expectError(402, "budget_exceeded"));
        assertThatThrownBy(() -> tenant.sdk()
                        .audio()
                        .transcriptions()
                        .create(TranscriptionCreateParams.builder()
                                .model("whisper-1")
                                .file(upload("a.mp3"))
                                .build()))
                .hasMessageContaining("402");
        chat("text-embedding-3-small", "'messages':[]").expectError(400, "model_unpriced");
        assertThat(provider.calls()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "--b\r\n",
                "--b\r\nContent-Disposition: form-data; name=\"model\"\r\n\r\nx",
                "--b\r\nX: y\r\n\r\nx\r\n--b--",
                "--b--"
            })
    void aBrokenFormIsRefused(String body) {
        tenant.edge()
                .with("Content-Type", "multipart/form-data; boundary=b")
                .send("POST", "/v1/audio/transcriptions", body)
                .expectError(400, "invalid_request");
    }

    @Test
    void aProviderWithoutTheEndpointIsNamed() {
        assertThat(tenant.edge()
                        .post("/v1/audio/speech", "{'model':'gemini-2.5-flash','input':'a'}")
                        .expectError(400, "not_translatable"))
                .contains("gemini");
    }
}
