package dev.bursar.edge.metering;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.metering.BillingRules.Ending;
import dev.bursar.edge.metering.BillingRules.Stage;
import dev.bursar.edge.protocol.ErrorReply;
import dev.bursar.edge.protocol.ProviderFailure;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class BillingRulesTest {
    private static final String TABLE = """
        stage      PROVIDER_ERROR  BROKEN    CUT_OFF
        UNSENT     NONE            NONE      NONE
        REFUSED    FREE            FREE      FREE
        JUST_SENT  FREE            FREE      ESTIMATE
        SENT       FREE            ESTIMATE  ESTIMATE
        BEGUN      FREE            ESTIMATE  ESTIMATE
        PRODUCING  ESTIMATE        ESTIMATE  ESTIMATE
        COMPLETE   COUNT           COUNT     COUNT
        """;

    @ParameterizedTest
    @EnumSource(Stage.class)
    void everyEndingOfEveryStageHasItsCharge(Stage stage) {
        for (Ending ending : Ending.values()) {
            assertThat(BillingRules.basisOf(stage, ending).name())
                    .as("%s", ending)
                    .isEqualTo(row(stage.name()).get(row("stage").indexOf(ending.name())));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "PROVIDER_TIMEOUT, CUT_OFF",
        "SHUTTING_DOWN, CUT_OFF",
        "OVERLOADED, CUT_OFF",
        "PROVIDER_UNREACHABLE, BROKEN",
        "PROVIDER_ERROR, BROKEN",
        "CREDENTIAL_REJECTED, PROVIDER_ERROR"
    })
    void bursarsOwnErrorsSayWhoEndedTheAttempt(ErrorCode code, Ending ending) {
        assertThat(Ending.of(new Refusal(code, "It failed."))).isEqualTo(ending);
    }

    @Test
    void anErrorThatTheProviderReportedIsItsOwn() {
        assertThat(Ending.of(new ProviderFailure(
                        new ErrorReply(529, ErrorCode.PROVIDER_ERROR, "Overloaded", null, null, null, Map.of()))))
                .isEqualTo(Ending.PROVIDER_ERROR);
    }

    private static List<String> row(String name) {
        return TABLE.lines()
                .map(line -> List.of(line.split(" +")))
                .filter(cells -> cells.get(0).equals(name))
                .findFirst()
                .orElseThrow();
    }
}
