package dev.bursar.kernel.model;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.bursar.kernel.credential.CredentialId;
import dev.bursar.kernel.money.Pricing;
import org.jspecify.annotations.Nullable;

/**
 * @param maxOutputTokens the most that a call may ask this model for
 * @param priority among models of one name, the lowest number gets the traffic
 * @param weight its share of the traffic among models of one name and priority
 */
public record ModelSettings(
        String name,
        CredentialId credentialId,
        String upstreamModel,
        @Nullable Integer maxOutputTokens,
        int priority,
        int weight,
        @Nullable Pricing pricing,
        @JsonUnwrapped ModelOptions options) {}
