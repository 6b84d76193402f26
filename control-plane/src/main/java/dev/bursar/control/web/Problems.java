package dev.bursar.control.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.bursar.control.access.Authentication;
import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.FieldError;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StoreFailures;
import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.DryRun;
import dev.bursar.kernel.message.RequestId;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.tomcat.util.http.InvalidParameterException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.ErrorResponse;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/** Answers every failure as an RFC 9457 problem. */
public final class Problems implements HandlerExceptionResolver {
    private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

    private final Authentication authentication;

    public Problems(Authentication authentication) {
        this.authentication = authentication;
    }

    public record Problem(
            String type,
            String title,
            int status,
            ErrorCode code,
            String detail,
            RequestId requestId,

            @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable
            List<FieldError> errors) {}

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception failure) {
        if (response.isCommitted()) {
            // Left to Tomcat, which breaks the connection, so that half an answer does not pass for a whole one.
            return null;
        }
        Causes.find(failure, Refusal.class).ifPresent(refusal -> authentication.noteRefusal(request, refusal));
        write(request, response, failure);
        return new ModelAndView();
    }

    static void write(HttpServletRequest request, HttpServletResponse response, Exception failure) {
        Optional<DryRun.WouldChange> rehearsed = Causes.find(failure, DryRun.WouldChange.class);
        RequestId requestId = RequestContext.of(request).id();
        if (rehearsed.isPresent()) {
            response.setStatus(HttpStatus.ACCEPTED.value());
            response.setContentType(MediaType.APPLICATION_JSON_VALUE);
            send(response, new DryRunFilter.Rehearsal(true, rehearsed.get().events()), requestId);
            return;
        }
        Refusal refusal = refusalFor(failure, requestId);
        int status = refusal.code().status();
        response.resetBuffer();
        response.setStatus(status);
        response.setContentType(MediaType.APPLICATION_PROBLEM_JSON_VALUE);
        refusal.retryAfterSeconds()
                .ifPresent(seconds -> response.setHeader(HttpHeaders.RETRY_AFTER, Long.toString(seconds)));
        if (failure instanceof ErrorResponse spring) {
            spring.getHeaders().toSingleValueMap().forEach(response::setHeader);
        }
        if (status == HttpStatus.UNAUTHORIZED.value()) {
            response.setHeader(HttpHeaders.WWW_AUTHENTICATE, "Bearer");
        }
        Problem problem = new Problem(
                "about:blank",
                HttpStatus.valueOf(status).getReasonPhrase(),
                status,
                refusal.code(),
                refusal.detail(),
                requestId,
                refusal.fieldErrors());
        send(response, problem, requestId);
    }

    private static void send(HttpServletResponse response, Object body, RequestId requestId) {
        try {
            response.getOutputStream().write(Json.API.writeValueAsBytes(body));
        } catch (IOException clientLeft) {
            LOG.debug("Could not answer request {}", requestId, clientLeft);
        }
    }

    /** Logs a failure that is Bursar's own. */
    public static Refusal refusalFor(Exception failure, RequestId requestId) {
        Optional<Refusal> refusal = Causes.find(failure, Refusal.class).or(() -> StoreFailures.outageIn(failure));
        if (refusal.isPresent()) {
            return refusal.get();
        }
        if (failure instanceof DataAccessResourceFailureException) {
            return Refusal.storeUnavailable();
        }
        if (failure instanceof InvalidParameterException) {
            return new Refusal(ErrorCode.INVALID_REQUEST, "The query string is not validly encoded.");
        }
        int status =
                failure instanceof ErrorResponse spring ? spring.getStatusCode().value() : 500;
        return switch (status) {
            case 404 ->
                new Refusal(
                        ErrorCode.NOT_FOUND,
                        "The admin port has no such route. Calls to models go to the gateway port.");
            case 405 -> new Refusal(ErrorCode.METHOD_NOT_ALLOWED, "The route does not take this method.");
            default -> {
                LOG.error("Request {} failed", requestId, failure);
                yield new Refusal(ErrorCode.INTERNAL_ERROR, "Bursar failed. Its log has the cause.");
            }
        };
    }
}
