package dev.bursar.edge.server;

import dev.bursar.edge.access.Caller;
import dev.bursar.edge.protocol.ClientProtocol;
import org.springframework.http.HttpMethod;
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import reactor.core.publisher.Mono;

/** One route of the edge. Every endpoint needs a key. */
public record Endpoint(HttpMethod method, PathPattern path, ClientProtocol protocol, Handler handler) {
    public interface Handler {
        Mono<Void> serve(Exchange exchange, Caller caller);
    }

    public static Endpoint get(String path, ClientProtocol protocol, Handler handler) {
        return new Endpoint(HttpMethod.GET, PathPatternParser.defaultInstance.parse(path), protocol, handler);
    }

    public static Endpoint post(String path, ClientProtocol protocol, Handler handler) {
        return new Endpoint(HttpMethod.POST, PathPatternParser.defaultInstance.parse(path), protocol, handler);
    }
}
