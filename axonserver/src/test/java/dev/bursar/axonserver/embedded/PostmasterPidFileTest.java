package dev.bursar.axonserver.embedded;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PostmasterPidFileTest {
    @Test
    void aProcessIdThatNowBelongsToAnotherProgramIsNoServer(@TempDir Path data) throws IOException {
        for (String content : List.of(ProcessHandle.current().pid() + "\n" + data, "", "junk")) {
            Files.writeString(data.resolve("postmaster.pid"), content);

            assertThat(PostmasterPidFile.namesLiveServer(data)).isFalse();
        }
    }
}
