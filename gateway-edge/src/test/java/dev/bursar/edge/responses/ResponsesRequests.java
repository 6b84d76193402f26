package dev.bursar.edge.responses;

import dev.bursar.edge.wire.RawObject;
import reactor.core.publisher.Mono;

public final class ResponsesRequests {
    private ResponsesRequests() {}

    /** One that has no earlier turns, and is not stored. */
    public static ResponsesRequest of(byte[] body) {
        return new ResponsesRequest(RawObject.parse(body), null, response -> Mono.empty());
    }
}
