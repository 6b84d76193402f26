package dev.bursar.app.edge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.bursar.app.support.BlockingCalls;
import dev.bursar.app.support.EndToEndTest;
import dev.bursar.app.support.SharedNode;
import org.junit.jupiter.api.Test;
import reactor.netty.resources.LoopResources;

class BlockingTest extends EndToEndTest {
    @Test
    void theWatchOnTheEventLoopsSeesABlockingCall() throws Exception {
        SharedNode.NODE
                .part(LoopResources.class)
                .onServer(true)
                .submit(() -> {
                    Thread.sleep(1);
                    return null;
                })
                .get();

        assertThat(BlockingCalls.drain()).singleElement().asString().contains("sleep");
    }
}
