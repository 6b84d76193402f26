package dev.bursar.kernel.web;

import java.security.PublicKey;
import java.util.Base64;

public final class Pem {
    private Pem() {}

    public static String of(PublicKey key) {
        return "-----BEGIN PUBLIC KEY-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(key.getEncoded())
                + "\n-----END PUBLIC KEY-----\n";
    }
}
