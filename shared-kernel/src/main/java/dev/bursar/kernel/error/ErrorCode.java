package dev.bursar.kernel.error;

import dev.bursar.kernel.json.WireName;

/** Every reason for which Bursar refuses or fails a request, with its HTTP status. */
public enum ErrorCode implements WireName {
    MALFORMED_JSON(400),
    INVALID_REQUEST(400),
    MODEL_UNPRICED(400),
    MISSING_API_KEY(401),
    INVALID_API_KEY(401),
    API_KEY_EXPIRED(401),
    API_KEY_BLOCKED(401),
    BUDGET_EXCEEDED(402),
    QUOTA_EXCEEDED(402),
    INSUFFICIENT_SCOPE(403),
    MODEL_NOT_ALLOWED(403),
    NOT_FOUND(404),
    MODEL_NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),

    REQUEST_TIMEOUT(408),
    CONFLICT(409),
    REVOKED(409),
    ROTATION_IN_PROGRESS(409),
    IDEMPOTENCY_KEY_IN_USE(409),
    PRECONDITION_FAILED(412),
    REQUEST_TOO_LARGE(413),
    UNSUPPORTED_ENCODING(415),
    VALIDATION_FAILED(422),
    IDEMPOTENCY_KEY_REUSED(422),
    BUDGET_BUSY(429),
    RATE_LIMITED(429),
    INTERNAL_ERROR(500),
    SECRET_UNREADABLE(500),
    ADDRESS_NOT_ALLOWED(502),
    CREDENTIAL_REJECTED(502),
    CREDENTIAL_UNAVAILABLE(502),
    PROVIDER_ERROR(502),
    PROVIDER_UNREACHABLE(502),
    OVERLOADED(503),
    SHUTTING_DOWN(503),
    STORE_UNAVAILABLE(503),
    PROVIDER_TIMEOUT(504);

    private final int status;

    ErrorCode(int status) {
        this.status = status;
    }

    public int status() {
        return status;
    }
}
