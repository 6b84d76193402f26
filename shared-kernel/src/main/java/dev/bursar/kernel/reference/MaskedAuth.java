package dev.bursar.kernel.reference;

import java.util.Map;

/** All that events know of an {@link AuthConfig}. */
public record MaskedAuth(AuthMethod method, int version, Map<AuthField, String> fields) {}
