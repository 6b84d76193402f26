package dev.bursar.edge.translation;

import dev.bursar.edge.memory.Memory;
import dev.bursar.edge.metering.UsageMeter;
import org.jspecify.annotations.Nullable;

/** Counts output, for the estimate that is needed if the provider's usage never comes. */
class MeteringSink implements AnswerSink {
    private static final int CALL_BYTES = 256;

    private final UsageMeter meter;

    MeteringSink(UsageMeter meter) {
        this.meter = meter;
    }

    @Override
    public void begin() {
        meter.begin();
    }

    @Override
    public void text(String piece) {
        meter.addOutput(piece);
    }

    @Override
    public void thinking(String piece) {
        meter.addOutput(piece);
    }

    @Override
    public void toolCall(int key, String id, String name, @Nullable String signature) {
        meter.addOutput(name);
        // Readers and writers both remember each call.
        Memory.RETAINED.take(
                CALL_BYTES + 2L * (id.length() + name.length() + (signature == null ? 0 : signature.length())));
    }

    @Override
    public void toolArguments(int key, String piece) {
        meter.addOutput(piece);
    }

    @Override
    public void foreign(String what) {
        meter.guessOutput(1);
    }
}
