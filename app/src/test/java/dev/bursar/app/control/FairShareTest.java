package dev.bursar.app.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.bursar.app.support.Client;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.Reply;
import dev.bursar.app.support.SharedNode;
import dev.bursar.app.support.TestTenant;
import java.net.http.HttpRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FairShareTest extends EndToEndTest {
    @Test
    void oneTenantsSlowRequestsLeaveTheAdminPortToOthers() {
        TestTenant other = SharedNode.BURSAR.newTenant();
        CountDownLatch go = new CountDownLatch(1);
        provider.onModels(call -> {
            go.await();
            call.ok("{'data':[]}");
        });
        List<CompletableFuture<Reply>> saves = IntStream.range(0, 30)
                .mapToObj(number -> tenant.admin()
                        .sendAsync(
                                "POST",
                                "/v1/credentials",
                                HttpRequest.BodyPublishers.ofString(Client.json(
                                        "{'provider':'openai','name':'key%s','api_key':'%s','base_url':'%s'}",
                                        number, provider.key(), provider.url()))))
                .toList();
        await().until(() -> provider.requestCount() >= 8);

        other.addBudget("1");

        assertThat(saves).noneMatch(CompletableFuture::isDone);
        assertThat(provider.requestCount()).isEqualTo(8);
        go.countDown();
        saves.forEach(save -> save.join().expect(201));
    }
}
