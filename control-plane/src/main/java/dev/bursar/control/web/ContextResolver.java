package dev.bursar.control.web;

import static java.util.Objects.requireNonNull;

import dev.bursar.control.access.Authentication;
import dev.bursar.control.access.Principal;
import dev.bursar.control.access.Principal.Operator;
import dev.bursar.control.access.Principal.TenantKey;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpHeaders;
import org.springframework.web.bind.support.WebDataBinderFactory;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.method.support.HandlerMethodArgumentResolver;
import org.springframework.web.method.support.ModelAndViewContainer;

/** Fills in a controller's {@link Principal} and {@link IfMatch} arguments. */
public final class ContextResolver implements HandlerMethodArgumentResolver {
    private final Authentication authentication;

    public ContextResolver(Authentication authentication) {
        this.authentication = authentication;
    }

    @Override
    public boolean supportsParameter(MethodParameter parameter) {
        return parameter.getParameterType() == IfMatch.class
                || Principal.class.isAssignableFrom(parameter.getParameterType());
    }

    @Override
    public Object resolveArgument(
            MethodParameter parameter,
            @Nullable ModelAndViewContainer view,
            NativeWebRequest web,
            @Nullable WebDataBinderFactory binders) {
        if (parameter.getParameterType() == IfMatch.class) {
            return new IfMatch(web.getHeader(HttpHeaders.IF_MATCH));
        }
        Principal principal =
                authentication.principalOf(requireNonNull(web.getNativeRequest(HttpServletRequest.class)));
        return parameter.getParameterType() == TenantKey.class && principal instanceof Operator operator
                ? operator.asPlatform()
                : principal;
    }
}
