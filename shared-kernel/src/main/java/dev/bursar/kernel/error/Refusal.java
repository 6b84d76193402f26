package dev.bursar.kernel.error;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An expected "no", whose message is written for the caller and is safe to show. It carries no stack trace. */
public final class Refusal extends RuntimeException {
    private final ErrorCode code;
    private final String detail;
    private final List<FieldError> fieldErrors;
    private final @Nullable Duration retryAfter;

    private final Map<String, String> headers;

    public Refusal(ErrorCode code, String detail, List<FieldError> fieldErrors, @Nullable Duration retryAfter) {
        this(code, detail, fieldErrors, retryAfter, Map.of());
    }

    private Refusal(
            ErrorCode code,
            String detail,
            List<FieldError> fieldErrors,
            @Nullable Duration retryAfter,
            Map<String, String> headers) {
        super(detail, null, false, false);
        this.code = code;
        this.detail = detail;
        this.fieldErrors = List.copyOf(fieldErrors);
        this.retryAfter = retryAfter;
        this.headers = headers;
    }

    public Refusal(ErrorCode code, String detail) {
        this(code, detail, List.of(), null);
    }

    public static Refusal retryAfter(Duration delay, ErrorCode code, String detail) {
        return new Refusal(code, detail, List.of(), delay);
    }

    public static Refusal notFound(String what) {
        return new Refusal(ErrorCode.NOT_FOUND, "There is no such " + what + ".");
    }

    /** For an id in a body. Another tenant's is as unknown there as in a path. */
    public static Refusal unknown(String field, String what) {
        return invalid(ErrorCode.NOT_FOUND, List.of(new FieldError(field, "names no " + what + " that you have")));
    }

    public static Refusal storeUnavailable() {
        return retryAfter(Duration.ofSeconds(1), ErrorCode.STORE_UNAVAILABLE, "Bursar cannot reach its database.");
    }

    public static Refusal overloaded() {
        return retryAfter(Duration.ofSeconds(1), ErrorCode.OVERLOADED, "Bursar is at capacity. Try again shortly.");
    }

    public static Refusal invalid(String field, String message) {
        return invalid(ErrorCode.VALIDATION_FAILED, List.of(new FieldError(field, message)));
    }

    public static Refusal invalid(ErrorCode code, List<FieldError> errors) {
        String detail = errors.stream()
                .map(error -> error.field() + " " + error.message())
                .collect(Collectors.joining("; ", "", "."));
        return new Refusal(code, detail, errors, null);
    }

    /** For what a program should be able to read without parsing the message. */
    public Refusal withHeaders(Map<String, String> more) {
        return new Refusal(code, detail, fieldErrors, retryAfter, more);
    }

    public Map<String, String> headers() {
        return headers;
    }

    public ErrorCode code() {
        return code;
    }

    public String detail() {
        return detail;
    }

    public List<FieldError> fieldErrors() {
        return fieldErrors;
    }

    /** Whole seconds, rounded up so that a client that obeys is not early. */
    public OptionalLong retryAfterSeconds() {
        return retryAfter == null
                ? OptionalLong.empty()
                : OptionalLong.of(Math.max(1, retryAfter.plusNanos(999_999_999).toSeconds()));
    }
}
