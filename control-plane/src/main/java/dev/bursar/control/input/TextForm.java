package dev.bursar.control.input;

import dev.bursar.kernel.apikey.Scopes;
import dev.bursar.kernel.credential.WebUrls;
import dev.bursar.kernel.model.ModelNames;
import java.util.function.Predicate;
import java.util.regex.Pattern;

@SuppressWarnings("ImmutableEnumChecker") // The predicates have no state.
public enum TextForm {
    NAME(
            "must be 1 to 256 characters, with no control characters",
            Pattern.compile("[^\\p{Cc}\\p{Cs}]{1,256}").asMatchPredicate()),
    /** Callers write it as {@code @name/model}. */
    CREDENTIAL_NAME(
            "must be 1 to 100 characters, with no slash or control characters",
            Pattern.compile("[^/\\p{Cc}\\p{Cs}]{1,100}").asMatchPredicate()),
    MODEL_NAME(ModelNames.RULE, ModelNames::isValid),
    /** Long enough for a service account's file. Each provider has stricter rules. */
    PROVIDER_KEY(
            "must be 1 to 16,000 ASCII characters",
            Pattern.compile("[ -~\\s]{1,16000}").asMatchPredicate()),
    /** It becomes part of a host name, path or query. */
    URL_PART(
            "must be 1 to 63 lower-case letters, digits and hyphens",
            Pattern.compile("[a-z0-9][a-z0-9-]{0,62}").asMatchPredicate()),
    SCOPE("is not a scope; scopes look like completions.write, budgets.* or *", Scopes::isKnown),
    URL(WebUrls.RULE, WebUrls::isValid);

    private final String rule;
    private final Predicate<String> test;

    TextForm(String rule, Predicate<String> test) {
        this.rule = rule;
        this.test = test;
    }

    String check(String text) {
        if (!test.test(text)) {
            throw new IllegalArgumentException(rule);
        }
        return text;
    }
}
