package dev.bursar.edge.guardrail;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.guardrail.Guardrails;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;

/** Finds one kind of secret or personal data by its form. Every repetition is bounded, so the time is linear.
 *
 * @param confirmed how much of a match really is one; 0 for none of it
 */
record Detector(String kind, Pattern pattern, ToIntFunction<String> confirmed) {
    /** Also after an escaped line end, as in a tool call's arguments. */
    private static final String START = "(?:(?<![\\w-])|(?<=\\\\[nrt]))";

    private static final int SHORTEST_IBAN = 15;
    private static final String OCTET = "(?:25[0-5]|2[0-4]\\d|1?\\d?\\d)";

    static final List<Detector> SECRETS = List.of(
            of(
                    "api_key",
                    START
                            + "(?:(?:sk-|xai-|bsk_|gsk_|hf_|AIza|gh[pousr]_|github_pat_|glpat-|xox[abprs]-|[sr]k_live_|whsec_)[\\w-]{20,400}+|A[KS]IA[0-9A-Z]{16}\\b)"),
            of("jwt", START + "eyJ[\\w-]{8,2000}+\\.eyJ[\\w-]{8,8000}+\\.[\\w-]{8,2000}+"),
            of(
                    "private_key",
                    "-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?:[\\s\\S]{0,10000}?-----END [A-Z ]{0,50}-----|[\\w+/=\\s\\\\]{0,10000}+)"),
            of("url_password", "(?<=://)[^\\s/:@]{0,100}+:[^\\s/@]{3,200}+(?=@)"));

    private static final Map<Guardrails.PersonalDetail, Detector> PERSONAL = Map.of(
            Guardrails.PersonalDetail.EMAIL,
                    of(
                            "email",
                            "(?<![\\p{IsLatin}\\w.%+-])[\\p{IsLatin}\\w.%+-]{1,64}+@(?:[\\p{IsLatin}\\d-]{1,63}+\\.){1,8}[A-Za-z]{2,24}+"),
            Guardrails.PersonalDetail.PHONE,
                    of(
                            "phone",
                            START
                                    + "(?:\\+\\d(?:[ ().-]{0,2}\\d){7,14}|(?:1[ .-])?(?:\\([2-9]\\d\\d\\) ?|[2-9]\\d\\d[ .-])\\d{3}[ .-]\\d{4})(?!\\d)"),
            Guardrails.PersonalDetail.CARD_NUMBER,
                    new Detector(
                            "card_number",
                            Pattern.compile(
                                    START
                                            + "(?<!\\d\\.)(?:[2-6]\\d{3}([ -]?)\\d{4}\\1\\d{4}\\1\\d{4}|3\\d{3}([ -]?)\\d{6}\\2\\d{4,5})(?!\\d)"),
                            match -> passesLuhn(match) ? match.length() : 0),
            Guardrails.PersonalDetail.IBAN,
                    new Detector(
                            "iban",
                            Pattern.compile(START + "[A-Z]{2}\\d{2}(?: ?[A-Z0-9]{4}){2,7}(?: ?[A-Z0-9]{1,3})?\\b"),
                            Detector::ibanLength),
            Guardrails.PersonalDetail.US_SSN,
                    of("us_ssn", START + "(?!000|666|9)\\d{3}-(?!00)\\d{2}-(?!0000)\\d{4}(?![\\d-])"),
            Guardrails.PersonalDetail.IP_ADDRESS,
                    of("ip_address", START + "(?<!\\.)(?:" + OCTET + "\\.){3}" + OCTET + "(?!\\.?\\d)"));

    static List<Detector> of(List<Guardrails.PersonalDetail> details) {
        return details.stream()
                .map(detail -> requireNonNull(PERSONAL.get(detail)))
                .toList();
    }

    private static Detector of(String kind, String pattern) {
        return new Detector(kind, Pattern.compile(pattern), String::length);
    }

    private static boolean passesLuhn(String match) {
        String digits = match.replaceAll("\\D", "");
        int sum = 0;
        for (int place = 0; place < digits.length(); place++) {
            int value = (digits.charAt(digits.length() - 1 - place) - '0') * (place % 2 + 1);
            sum += value / 10 + value % 10;
        }
        return sum % 10 == 0;
    }

    /** The words that follow an IBAN can look like more of it. */
    private static int ibanLength(String match) {
        int end = match.length();
        while (end >= SHORTEST_IBAN && !passesMod97(match.substring(0, end))) {
            end = match.lastIndexOf(' ', end - 1);
        }
        return end >= SHORTEST_IBAN ? end : 0;
    }

    private static boolean passesMod97(String match) {
        String plain = match.replace(" ", "");
        return (plain.substring(4) + plain.substring(0, 4))
                        .chars()
                        .map(letter -> Character.digit(letter, 36))
                        .reduce(0, (rest, value) -> (rest * (value < 10 ? 10 : 100) + value) % 97)
                == 1;
    }
}
