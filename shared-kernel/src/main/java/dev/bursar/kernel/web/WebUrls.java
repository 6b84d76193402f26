package dev.bursar.kernel.web;

import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The URLs that a tenant may give. */
public final class WebUrls {
    public static final String RULE =
            "must be an http or https URL with no user, query or fragment, and at most 253 characters in its host and 1,000 in its path";
    public static final String PRIVATE =
            "leads to a private address, which the operator can allow with BURSAR_ALLOW_PRIVATE_HOSTS";
    /** Stricter than {@link URI}, so that no other parser can see another host in it, but it allows {@code my_host}. */
    private static final Pattern URL = Pattern.compile(
            "https?://(?<host>[A-Za-z0-9._-]{1,253}|\\[[0-9A-Fa-f:.]{2,45}])(?::(?<port>\\d{1,5}))?(?:/[A-Za-z0-9/._~%:@=+,-]{0,1000})?");

    private static final Pattern QUERY = Pattern.compile("(?!.*%(?!\\p{XDigit}{2}))[A-Za-z0-9/._~%:@=+,&-]{0,1000}");

    private WebUrls() {}

    public static boolean isValid(String text) {
        Matcher url = URL.matcher(text);
        if (!url.matches() || Integer.parseInt(requireNonNullElse(url.group("port"), "0")) > 65_535) {
            return false;
        }
        try {
            return new URI(text).isAbsolute();
        } catch (URISyntaxException badEscape) {
            return false;
        }
    }

    /** For a URL that is used as it is, with nothing added to its path. */
    public static boolean isValidWithQuery(String text) {
        String[] parts = text.split("\\?", 2);
        return isValid(parts[0])
                && (parts.length == 1 || QUERY.matcher(parts[1]).matches());
    }

    /** The scheme, host and port. */
    public static String originOf(String validUrl) {
        URI url = URI.create(validUrl);
        return (url.getScheme() + "://" + url.getRawAuthority()).toLowerCase(Locale.ROOT);
    }

    /** The URL without differences that lead to the same place: the origin's case, and slashes that end the path. */
    public static String destinationOf(String validUrl) {
        URI url = URI.create(validUrl);
        return originOf(validUrl)
                + url.getRawPath().replaceFirst("/+$", "")
                + (url.getRawQuery() == null ? "" : "?" + url.getRawQuery());
    }

    public static String hostOf(String validUrl) {
        Matcher url = URL.matcher(originOf(validUrl));
        if (!url.matches()) {
            throw new IllegalArgumentException("Not a valid URL");
        }
        return url.group("host");
    }
}
