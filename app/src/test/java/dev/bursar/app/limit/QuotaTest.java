package dev.bursar.app.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.kernel.limit.Period;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuotaTest extends EndToEndTest {
    private static final String QUOTA = "{'name':'q','owner_type':'tenant','period':'%s','metric':'%s','limit':%d}";

    @BeforeEach
    void addModel() {
        tenant.addModel(provider);
    }

    @ParameterizedTest
    @CsvSource({"requests,2,2", "tokens,2500,2020", "tokens_out,2999,2000", "cost,40000000,30060000"})
    void eachMetricAdmitsWhatFitsAndCountsWhatWasUsed(String metric, long limit, long used) {
        String quota = tenant.create("/v1/quotas", QUOTA, "lifetime", metric, limit);

        List<Integer> statuses = concurrently(10, index -> tenant.chat().status());

        assertThat(statuses).filteredOn(status -> status == 200).hasSize(2);
        tenant.chat().expectError(402, "quota_exceeded");
        assertThat(tenant.admin().get("/v1/quotas/" + quota).json().path("used").asLong())
                .isEqualTo(used);
    }

    @Test
    void aQuotaOnInputCountsOnlyPrompts() {
        String quota = tenant.create("/v1/quotas", QUOTA, "lifetime", "tokens_in", 100);

        tenant.chat().expect(200);
        tenant.chat("gpt", "'user':'" + "word ".repeat(200) + "'").expectError(402, "quota_exceeded");

        assertThat(tenant.admin().get("/v1/quotas/" + quota).json().path("used").asLong())
                .isEqualTo(10);
    }

    @Test
    void aCallThatNoMinuteHasRoomForIsNotToldToRetry() {
        tenant.create("/v1/quotas", QUOTA, "minute", "tokens", 100);

        tenant.chat().expectError(402, "quota_exceeded");
    }

    @Test
    void aRateSaysWhenToComeBack() {
        Instant minuteStart = Period.MINUTE.windowAt(SharedNode.CLOCK.instant()).until();
        SharedNode.CLOCK.advanceTo(minuteStart);
        tenant.create("/v1/quotas", QUOTA, "minute", "requests", 1);
        tenant.chat().expect(200);

        Reply limited = tenant.chat();

        assertThat(limited.expectError(429, "rate_limited"))
                .contains(minuteStart.plusSeconds(60).toString());
        SharedNode.CLOCK.advance(Duration.ofSeconds(Long.parseLong(limited.header("retry-after"))));
        tenant.chat().expect(200);
    }
}
