package dev.bursar.edge.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.edge.memory.MemoryAccount;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.netty.NettyPipeline;

class ConnectionMemoryTest {
    private static final int MB = 1024 * 1024;
    private static final String GET = "GET / HTTP/1.1\r\n";
    private static final String CHUNKED = "POST / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n";
    private static final String SHORT_HEADERS = "a:\r\n".repeat(10_000);

    private final MemoryAccount account = new MemoryAccount(2 * MB);
    private final EmbeddedChannel channel = new EmbeddedChannel();

    @BeforeEach
    void connect() {
        channel.pipeline().addLast(NettyPipeline.HttpCodec, new HttpServerCodec(4096, 64 * 1024, 8192));
        ConnectionMemory.install(channel, account.open(Capacity.ANONYMOUS));
    }

    @AfterEach
    void closingReleasesAll() {
        channel.finishAndReleaseAll();
        assertThat(account.used()).isZero();
    }

    @Test
    void ordinaryRequestsInTurnAreNeverCharged() {
        for (int request = 0; request < 100; request++) {
            receive("POST / HTTP/1.1\r\nContent-Length: 100000\r\n" + "Name: value\r\n".repeat(30) + "\r\n");
            receive("line\n".repeat(20_000));
            respond();
        }

        assertThat(account.used()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {GET, GET + "\r\n" + GET, CHUNKED + "0\r\n"})
    void headersAndTrailersAreChargedBeforeTheyEnd(String start) {
        receive(start + SHORT_HEADERS);

        assertThat(account.used()).isGreaterThan(MB);
    }

    @Test
    void headersStayChargedAfterTheirResponse() {
        receive("POST / HTTP/1.1\r\nContent-Length: 99999\r\n" + SHORT_HEADERS + "\r\n" + "x".repeat(50_000));
        respond();

        assertThat(account.used()).isGreaterThan(MB);
    }

    @Test
    void aConnectionThatFindsNoRoomIsClosed() {
        receive(GET + SHORT_HEADERS);
        assertThat(channel.isOpen()).isTrue();

        receive(SHORT_HEADERS);
        assertThat(channel.isOpen()).isFalse();
    }

    @Test
    void pipelinedRequestsAreChargedWhileTheyWait() {
        receive(GET + "\r\n");
        for (int request = 0; request < 50; request++) {
            receive("POST / HTTP/1.1\r\nContent-Length: 100000\r\n\r\n" + "x".repeat(100_000));
            respond();
        }

        assertThat(account.used()).isBetween(90_000L, 250_000L);
    }

    private void receive(String text) {
        channel.writeInbound(Unpooled.copiedBuffer(text, UTF_8));
    }

    private void respond() {
        channel.writeOutbound(new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK));
    }
}
