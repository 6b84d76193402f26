package dev.bursar.edge.responses;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.metering.PromptSize;
import dev.bursar.edge.wire.RawObject;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;

class ResponsesRequestTest {
    private static final byte[] BODY = "{\"model\":\"m\",\"input\":\"Go on\"}".getBytes(UTF_8);

    @ParameterizedTest
    @CsvSource({"100000,150000,100000", "0,4000,1000"})
    void earlierTurnsAreHeldAtTheirBoundAndEstimatedAtTheirLikelySize(long counted, long bound, long guess) {
        Conversation earlier = new Conversation(List.of(new byte[4_000]), null, null, counted);
        PromptSize alone = ResponsesRequests.of(BODY).summary().demand().prompt();

        PromptSize continued = new ResponsesRequest(RawObject.parse(BODY), earlier, response -> Mono.empty())
                .summary()
                .demand()
                .prompt();

        assertThat(continued.bound() - alone.bound()).isEqualTo(bound);
        assertThat(continued.guess() - alone.guess()).isEqualTo(guess);
    }
}
