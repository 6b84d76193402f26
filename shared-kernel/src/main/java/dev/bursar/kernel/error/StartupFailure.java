package dev.bursar.kernel.error;

/** A reason not to start that the operator can act on. Its message is printed alone, as one line. */
public final class StartupFailure extends RuntimeException {
    public StartupFailure(String message) {
        super(message);
    }

    public StartupFailure(String message, Throwable cause) {
        super(message, cause);
    }
}
