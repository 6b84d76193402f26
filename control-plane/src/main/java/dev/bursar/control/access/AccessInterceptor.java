package dev.bursar.control.access;

import dev.bursar.kernel.access.Owner;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerInterceptor;

/** Checks each route's access annotation. A route that has none serves nobody. */
public final class AccessInterceptor implements HandlerInterceptor {
    private final Authentication authentication;

    public AccessInterceptor(Authentication authentication) {
        this.authentication = authentication;
    }

    @Override
    public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
        if (!(handler instanceof HandlerMethod route)) {
            throw Refusal.notFound("route");
        }
        if (route.hasMethodAnnotation(Anonymous.class)) {
            return true;
        }
        Principal principal = authentication.principalOf(request);
        Requires requires = route.getMethodAnnotation(Requires.class);
        if (requires != null && principal instanceof Principal.TenantKey key) {
            key.access().require(requires.value());
            if (requires.tenantWide()) {
                key.requireReach(Owner.TENANT);
            }
            return true;
        }
        if (route.hasMethodAnnotation(OperatorOnly.class) && principal instanceof Principal.Operator) {
            return true;
        }
        throw new Refusal(
                ErrorCode.INSUFFICIENT_SCOPE,
                requires == null
                        ? "This route needs the operator's key."
                        : "This route needs a tenant's key, not the operator's.");
    }
}
