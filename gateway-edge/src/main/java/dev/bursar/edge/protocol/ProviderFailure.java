package dev.bursar.edge.protocol;

/** An error that the provider reported, to be passed on to the client. */
public final class ProviderFailure extends RuntimeException {
    private final ErrorReply reply;

    public ProviderFailure(ErrorReply reply) {
        super(reply.message(), null, false, false);
        this.reply = reply;
    }

    ErrorReply reply() {
        return reply;
    }
}
