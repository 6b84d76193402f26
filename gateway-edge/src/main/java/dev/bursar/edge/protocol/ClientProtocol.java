package dev.bursar.edge.protocol;

/** The shapes in which a family of SDKs expects errors. */
public interface ClientProtocol {
    byte[] errorBody(ErrorReply error);

    /** For a failure after the stream has begun. */
    byte[] errorFrame(ErrorReply error);
}
