package dev.bursar.edge.protocol;

import dev.bursar.edge.memory.Held;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A request's body with the means to read it, so that it can be changed and read again. It is a class so that it does not print its prompt. */
public final class Incoming {
    private final Held<byte[]> body;
    private final @Nullable String formType;
    private final Function<byte[], ClientRequest> decoder;

    /** @param formType the content type, if the body is a multipart form and not JSON */
    public Incoming(byte[] body, @Nullable String formType, Function<byte[], ClientRequest> decoder) {
        this.body = Held.of(body);
        this.formType = formType;
        this.decoder = decoder;
    }

    public byte[] body() {
        return body.get();
    }

    public @Nullable String formType() {
        return formType;
    }

    public Incoming withBody(byte[] another) {
        return new Incoming(another, formType, decoder);
    }

    public ClientRequest decode() {
        return decoder.apply(body.tieToCurrentLease().get());
    }
}
