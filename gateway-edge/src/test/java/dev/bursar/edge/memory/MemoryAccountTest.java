package dev.bursar.edge.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.edge.wire.Trees;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.node.Requester;
import dev.bursar.kernel.tenant.TenantId;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryAccountTest {
    private static final int MB = 1024 * 1024;
    private static final int LIMIT = 240 * MB;

    private final MemoryAccount account = new MemoryAccount(LIMIT);

    private Lease lease(String tenant, String key) {
        return account.open(new Requester(new TenantId("ten_" + tenant), key));
    }

    private int fill(String tenant, String key, int size) {
        int admitted = 0;
        while (lease(tenant, key).tryTake(size)) {
            admitted++;
        }
        return admitted;
    }

    @ParameterizedTest
    @ValueSource(ints = {30_000, MB, 3 * MB, 21 * MB, 100 * MB})
    void aFloodLeavesRoomForTheTenantsOtherKeysAndForOtherTenants(int size) {
        assertThat(fill("a", "flood", size)).isPositive();

        assertThat(lease("a", "other").tryTake(MB)).isTrue();
        assertThat(lease("b", "key").tryTake(10 * MB)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(ints = {30_000, MB, 21 * MB})
    void aTenantWithManyKeysLeavesRoomForOtherTenants(int size) {
        IntStream.range(0, 200).forEach(key -> fill("a", "key" + key, size));

        assertThat(lease("b", "key").tryTake(3 * MB)).isTrue();
    }

    @Test
    void manyTenantsTogetherStayWithinTheLimit() {
        IntStream.range(0, 200).forEach(tenant -> fill("t" + tenant, "key", 100_000));

        assertThat(account.used()).isBetween(LIMIT * 9L / 10, (long) LIMIT);
    }

    @Test
    void closingALeaseReleasesItsChildrenAndIgnoresLateWork() {
        Lease request = lease("a", "key");
        Lease child = request.child();
        child.take(MB);
        assertThat(account.used()).isEqualTo(MB);

        request.close();
        child.take(MB);
        child.close();

        assertThat(account.used()).isZero();
    }

    @Test
    void aTreeIsRefusedWhileItIsParsed() {
        byte[] json = ("[" + "{},".repeat(300_000) + "{}]").getBytes(StandardCharsets.UTF_8);
        Lease small = new MemoryAccount(10 * MB).open(new Requester(TenantId.PLATFORM, "key"));

        assertThatThrownBy(() -> small.call(() -> Trees.readOrMissing(json)))
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.code()).isEqualTo(ErrorCode.OVERLOADED));
        assertThat(lease("a", "key").call(() -> Trees.readOrMissing(json))).hasSize(300_001);
        assertThat(account.used()).isGreaterThan(30L * MB);
    }

    @Test
    void releasingThePromptDropsEveryCopyAndKeepsWhatWasRetained() {
        RequestMemory memory = new RequestMemory(lease("a", "key"));
        memory.body().take(MB);
        Held<String> parsed = memory.work().call(() -> Held.of("prompt"));
        memory.nextAttempt().call(() -> {
            Memory.CURRENT.take(MB);
            Memory.RETAINED.take(100);
            return true;
        });
        Held<String> sent = memory.outbound().call(() -> Held.of("prompt"));

        memory.releasePrompt();

        assertThat(account.used()).isEqualTo(100);
        assertThatThrownBy(parsed::get).hasMessageContaining("dropped");
        assertThatThrownBy(sent::get).hasMessageContaining("dropped");
    }

    @Test
    void aRetryReleasesTheAttemptBefore() {
        RequestMemory memory = new RequestMemory(lease("a", "key"));
        for (int attempt = 0; attempt < 12; attempt++) {
            memory.nextAttempt().take(30 * MB);
            memory.outbound().take(30 * MB);
        }

        assertThat(account.used()).isEqualTo(60 * MB);
    }
}
