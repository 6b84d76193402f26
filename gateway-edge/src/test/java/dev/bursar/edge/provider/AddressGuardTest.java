package dev.bursar.edge.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.web.TrustedCertificates;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

/** The guard is a pure function here; the only connections are to this test's own loopback socket. */
class AddressGuardTest {
    private static boolean allows(AddressGuard guard, String literal) {
        return guard.allows("provider.example", NetUtil.createInetAddressFromIpAddressString(literal));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.0.0",
                "10.1.2.3",
                "100.64.0.1",
                "127.0.0.1",
                "169.254.1.1",
                "172.31.255.255",
                "192.168.0.1",
                "224.0.0.1",
                "255.255.255.255",
                "::",
                "::1",
                "::ffff:10.0.0.1",
                "fe80::1",
                "fd00::1",
                "64:ff9b::a00:1",
                "2002:a00:1::"
            })
    void privateAddressesAreRefused(String literal) {
        assertThat(allows(new AddressGuard(""), literal)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"203.0.113.7", "172.32.0.1", "100.128.0.1", "2001:db8::1", "64:ff9b::cb00:7107"})
    void otherAddressesAreAllowed(String literal) {
        assertThat(allows(new AddressGuard(""), literal)).isTrue();
    }

    @Test
    void theOperatorAllowsNamesAddressesAndRanges() {
        AddressGuard guard = new AddressGuard(" My_Host.internal, 10.1.0.0/16 ,::1,");

        assertThat(Stream.of("10.1.9.9", "10.2.0.1", "::1", "127.0.0.1").map(literal -> allows(guard, literal)))
                .containsExactly(true, false, true, false);
        assertThat(guard.allows("my_host.INTERNAL", InetAddress.getLoopbackAddress()))
                .isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"http://localhost", "localhost:8000", "10.0.0.0/33", "10.0.0"})
    void aBadEntryStopsTheStart(String entry) {
        assertThatThrownBy(() -> new AddressGuard(entry))
                .isInstanceOf(StartupFailure.class)
                .hasMessageContaining(entry);
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "localhost"})
    void theGuardIsAskedWhenConnecting(String host) {
        LoopResources loops = LoopResources.create("guard-test", 1, true);
        AtomicInteger connections = new AtomicInteger();
        DisposableServer server = HttpServer.create()
                .host("127.0.0.1")
                .port(0)
                .runOn(loops)
                .doOnChannelInit((observer, channel, remote) -> connections.incrementAndGet())
                .handle((request, response) -> response.status(204).send())
                .bindNow();
        ProviderRequest request = ProviderRequest.withoutBody("GET", "http://" + host + ":" + server.port() + "/");
        Function<String, Integer> statusIfAllowing = allowed -> new HttpTransport(
                        new AddressGuard(allowed), loops, new TrustedCertificates(Optional.empty()))
                .send(request, () -> {}, response -> Mono.just(response.status()))
                .blockLast();
        try {
            assertThatThrownBy(() -> statusIfAllowing.apply(""))
                    .isInstanceOf(Refusal.class)
                    .hasMessageContaining("BURSAR_ALLOW_PRIVATE_HOSTS");
            assertThat(connections).hasValue(0);
            assertThat(statusIfAllowing.apply(host)).isEqualTo(204);
        } finally {
            server.disposeNow();
            loops.dispose();
        }
    }
}
