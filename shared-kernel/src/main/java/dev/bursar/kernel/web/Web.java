package dev.bursar.kernel.web;

import java.util.Optional;

/** HTTP to a URL that a tenant has set: through the address guard, with no redirects, and bounded in time and size. */
public interface Web {
    /**
     * Blocks for 10 seconds at most.
     *
     * @throws Refusal if no answer comes
     */
    WebMessage.Answer send(WebMessage.Request request);

    /** Why a valid URL would be refused, where that is certain without asking DNS. Plain HTTP is only for allowed private hosts. */
    Optional<String> faultOf(String url);
}
