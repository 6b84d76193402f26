package dev.bursar.control.access;

import dev.bursar.kernel.apikey.Scope;
import dev.bursar.kernel.plan.Entitlement;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** The route needs a tenant's key or token with this scope. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Requires {
    Scope value();

    /** Whether it is closed to keys that reach only a workspace or one member's things. */
    boolean tenantWide() default false;

    /** What the tenant's plan must have. A route that removes something needs nothing. */
    Entitlement[] entitlement() default {};
}
