package dev.bursar.app.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.EndToEndTest;
import org.junit.jupiter.api.Test;

class EstimatesPagesTest extends EndToEndTest {
    @Test
    void requestsCanBeFilteredByWhetherTheyAreEstimated() {
        tenant.addModel(provider);
        String id = tenant.chat().header("x-bursar-request-id");
        ConsoleUser owner = ConsoleUser.withKey(tenant.ownerKey());

        assertThat(owner.open("/console/requests?estimated=false&format=csv")
                        .expect(200)
                        .reply()
                        .text())
                .contains(id);
        assertThat(owner.open("/console/requests?estimated=true&format=csv")
                        .expect(200)
                        .reply()
                        .text())
                .doesNotContain(id);
    }
}
