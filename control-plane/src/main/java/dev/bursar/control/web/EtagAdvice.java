package dev.bursar.control.web;

import dev.bursar.kernel.message.View;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.http.MediaType;
import org.springframework.http.converter.HttpMessageConverter;
import org.springframework.http.server.ServerHttpRequest;
import org.springframework.http.server.ServerHttpResponse;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.servlet.mvc.method.annotation.ResponseBodyAdvice;

/** Gives every view its ETag. It is for If-Match only: a budget's spend moves while its version stays. */
@ControllerAdvice
public class EtagAdvice implements ResponseBodyAdvice<Object> {
    static String etagOf(View view) {
        return "\"" + view.version() + "\"";
    }

    @Override
    public boolean supports(MethodParameter returnType, Class<? extends HttpMessageConverter<?>> converter) {
        return true;
    }

    @Override
    public @Nullable Object beforeBodyWrite(
            @Nullable Object body,
            MethodParameter returnType,
            MediaType contentType,
            Class<? extends HttpMessageConverter<?>> converter,
            ServerHttpRequest request,
            ServerHttpResponse response) {
        if (body instanceof View view) {
            response.getHeaders().setETag(etagOf(view));
        }
        return body;
    }
}
