package dev.bursar.edge.catalogue;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.money.Money;
import dev.bursar.kernel.money.Rates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

class CatalogueTest {
    private static final String DATA = """
            [{"id":"openai","models":[{"id":"new","match":{"and":[{"starts_with":"GPT-4o"},{"ends_with":".x"}]},"prices":[
              {"prices":{"input_mtok":9}},
              {"constraint":{"start_date":"2030-01-01"},"prices":{"input_mtok":0.30000000000000004}},
              {"constraint":{"start_time":"22:00:00Z","end_time":"02:00:00Z"},"prices":{"input_mtok":0.1}}]}]}]""";

    private static Path imported(Path folder, String date) throws IOException {
        return Files.writeString(
                folder.resolve("prices.json"),
                GenaiPrices.convert(Json.API.readTree(DATA), Catalogue.pricedProviders(), LocalDate.parse(date))
                        .toJson());
    }

    private static Optional<PriceList.Listing> listing(Catalogue catalogue, String model) {
        return catalogue
                .factsOf(catalogue.provider("openai").orElseThrow(), model)
                .listing();
    }

    @Test
    void anImportedListComesFirstAndItsPricesFollowTheDayAndHour(@TempDir Path folder) throws IOException {
        Catalogue catalogue = new Catalogue(imported(folder, "2029-01-01"), "");

        assertThat(Stream.of("2029-12-31T12:00:00Z", "2030-01-01T12:00:00Z", "2030-01-02T01:59:00Z")
                        .map(time -> listing(catalogue, "gpt-4o-1.x")
                                .orElseThrow()
                                .pricingAt(Instant.parse(time))
                                .rates()
                                .inputNanosUsd()
                                .nanos()))
                .containsExactly(9_000_000_000L, 300_000_000L, 100_000_000L);
        assertThat(listing(catalogue, "gpt-4o-1-x")).isEmpty();
        assertThat(listing(catalogue, "gpt-4o")).isPresent();
    }

    @Test
    void anImportedListThatAnUpgradeHasOvertakenIsNotUsed(@TempDir Path folder) throws IOException {
        assertThat(listing(new Catalogue(imported(folder, "2020-01-01"), ""), "gpt-4o-1.x"))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"\"input_mtok\":-9", "\"input_mtok\":\"nine\"", "\"input_mtok\":1e99"})
    void aBadPriceIsRefusedWithItsModel(String price) {
        JsonNode data = Json.API.readTree(DATA.replace("\"input_mtok\":9", price));

        assertThatThrownBy(() -> GenaiPrices.convert(data, Set.of("openai"), LocalDate.EPOCH))
                .hasMessageContaining("openai/new is faulty: a price is");
    }

    @Test
    void theOperatorCanDisableAProvider(@TempDir Path folder) {
        Path none = folder.resolve("none");

        assertThat(new Catalogue(none, "Azure, groq").enabledProviders().map(Provider::name))
                .contains("openai")
                .doesNotContain("azure_openai", "groq");
        assertThatThrownBy(() -> new Catalogue(none, "grok"))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContaining("grok");
    }

    @ParameterizedTest
    @CsvSource({
        "claude-sonnet-4-20250514,64000,BUDGET",
        "claude-opus-4-1@20250805,32000,BUDGET",
        "eu.anthropic.claude-haiku-4-5-20251001-v1:0,64000,BUDGET",
        "claude-sonnet-4-6,128000,BUDGET_OR_ADAPTIVE",
        "claude-opus-5-5,128000,ADAPTIVE",
        "gpt-5-chat-latest,16384,NONE",
        "gpt-5.4,128000,",
        "gpt-6-sol,128000,",
        "gpt-6-astra,128000,",
        "my-model,,"
    })
    void quirksAreFoundUnderEachHostsSpelling(
            String model, Integer maxOutput, Quirks.ThinkingStyle thinking, @TempDir Path folder) {
        Quirks quirks = new Catalogue(folder.resolve("none"), "")
                .factsOf(Provider.DEMO, model)
                .quirks();

        assertThat(quirks.maxOutputTokens()).isEqualTo(maxOutput);
        assertThat(quirks.thinking()).isEqualTo(thinking);
    }

    @ParameterizedTest
    @CsvSource({
        "claude-opus-5-5,us-east5,4400",
        "claude-opus-5-5,eu,4400",
        "claude-opus-5-5,global,4000",
        "claude-opus-5-5,,4000",
        "claude-haiku-4-5@20251001,us-east5,1100",
        "claude-sonnet-4@20250514,us-east5,3000",
        "claude-3-5-haiku@20241022,us-east5,800",
        "claude-opus-4-1@20250805,us-east5,15000"
    })
    void claudeOnVertexHasItsRegionalPriceAndItsSearchFee(
            String model, String region, long milliUsd, @TempDir Path folder) {
        Catalogue catalogue = new Catalogue(folder.resolve("none"), "");
        Rates rates = catalogue
                .factsOf(catalogue.provider("vertex").orElseThrow(), model)
                .pricingAt(Instant.EPOCH, region)
                .orElseThrow()
                .rates();

        assertThat(rates.inputNanosUsd().nanos()).isEqualTo(milliUsd * 1_000_000);
        assertThat(rates.cacheWrite1hNanosUsd().nanos()).isEqualTo(2 * milliUsd * 1_000_000);
        assertThat(rates.perWebSearchNanosUsd().nanos()).isEqualTo(10_000_000);
    }

    @ParameterizedTest
    @CsvSource({
        "openai,my-model,10",
        "azure,image-team,10",
        "anthropic,my-model,10",
        "gemini,tuned,14",
        "vertex,gemini-2.9,35",
        "vertex,claude-next,10",
        "groq,my-model,"
    })
    void aModelOfAnyNameHasItsProvidersUsualSearchFee(
            String provider, String model, Long milliUsd, @TempDir Path folder) {
        Catalogue catalogue = new Catalogue(folder.resolve("none"), "");

        assertThat(catalogue
                        .factsOf(catalogue.provider(provider).orElseThrow(), model)
                        .usualSearchFee())
                .isEqualTo(milliUsd == null ? null : new Money(milliUsd * 1_000_000));
    }
}
