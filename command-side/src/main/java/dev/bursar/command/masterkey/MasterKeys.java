package dev.bursar.command.masterkey;

import dev.bursar.command.vault.LocalMasterKey;
import dev.bursar.command.vault.MasterKey;
import dev.bursar.command.vendor.AwsAccount;
import dev.bursar.command.vendor.VendorFailures;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.error.StartupFailure;
import dev.bursar.kernel.node.Variables;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.web.TrustedCertificates;
import java.time.Duration;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a master key as the operator writes it: its bytes, or where a service keeps it. */
public record MasterKeys(Variables variables, TrustedCertificates trust) {
    private static final Pattern TRANSIT = Pattern.compile("vault-transit://([\\w/-]+)/([\\w.-]+)");
    private static final Pattern KMS = Pattern.compile("aws-kms://([\\w:/-]+)");

    /** @param source where the text came from, for the message if it is not a key */
    public MasterKey parse(Secret secret, String source) {
        String text = secret.reveal().strip();
        Matcher transit = TRANSIT.matcher(text);
        if (transit.matches()) {
            return new TransitMasterKey(transit.group(1), transit.group(2), variables, trust);
        }
        Matcher kms = KMS.matcher(text);
        if (kms.matches()) {
            return new KmsMasterKey(kms.group(1), new AwsAccount(variables), trust);
        }
        return LocalMasterKey.parse(text)
                .orElseThrow(
                        () -> new StartupFailure(
                                "The master key in " + source
                                        + " must be 32 bytes as hex or base64, aws-kms://KEY, or vault-transit://MOUNT/KEY. Make one with: openssl rand -hex 32"));
    }

    /** Proves that a key can both wrap and unwrap, before anything comes to depend on it. */
    public static void probe(MasterKey key) {
        byte[] sample = new byte[32];
        if (key.unwrap(key.wrap(sample, TenantId.PLATFORM), TenantId.PLATFORM)
                .filter(back -> Arrays.equals(back, sample))
                .isEmpty()) {
            throw new Refusal(
                    ErrorCode.KEY_SERVICE_UNAVAILABLE, "The master key's service does not unwrap what it wraps.");
        }
    }

    static Refusal unavailable(String service, RuntimeException failure) {
        return Refusal.retryAfter(
                Duration.ofSeconds(1),
                ErrorCode.KEY_SERVICE_UNAVAILABLE,
                service + ", which holds the master key, " + VendorFailures.describe(failure) + ".");
    }
}
