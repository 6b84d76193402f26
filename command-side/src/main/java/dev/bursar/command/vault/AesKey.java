package dev.bursar.command.vault;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.secret.Hmac;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** An AES-256-GCM key. Ciphertext is a format byte, a fresh 12-byte nonce, the encrypted bytes and the tag. */
final class AesKey {
    static final int KEY_BYTES = 32;
    private static final byte FORMAT = 1;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;
    private static final int HEADER_BYTES = 1 + NONCE_BYTES;
    private static final SecureRandom RANDOM = new SecureRandom();
    /** Looking a cipher up costs more than decrypting a key with it. */
    private static final ThreadLocal<Cipher> CIPHERS = ThreadLocal.withInitial(AesKey::newCipher);

    private final SecretKeySpec key;

    AesKey(byte[] key) {
        this.key = new SecretKeySpec(key, "AES");
    }

    static byte[] randomBytes(int length) {
        byte[] bytes = new byte[length];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    /** @param context authenticated but not stored: the result opens only with the same context */
    byte[] seal(byte[] plaintext, String context) {
        byte[] header = randomBytes(HEADER_BYTES);
        header[0] = FORMAT;
        try {
            byte[] body = cipher(Cipher.ENCRYPT_MODE, header, context).doFinal(plaintext);
            return ByteBuffer.allocate(header.length + body.length)
                    .put(header)
                    .put(body)
                    .array();
        } catch (GeneralSecurityException failure) {
            throw new IllegalStateException("AES-GCM failed to encrypt", failure);
        }
    }

    /** Empty if the bytes were altered, or were sealed with another key or context. */
    Optional<byte[]> open(byte[] ciphertext, String context) {
        if (ciphertext.length < HEADER_BYTES + TAG_BITS / 8 || ciphertext[0] != FORMAT) {
            return Optional.empty();
        }
        try {
            Cipher cipher = cipher(Cipher.DECRYPT_MODE, ciphertext, context);
            return Optional.of(cipher.doFinal(ciphertext, HEADER_BYTES, ciphertext.length - HEADER_BYTES));
        } catch (GeneralSecurityException badTag) {
            return Optional.empty();
        }
    }

    /** A keyed hash, under a key of its own that follows from this one. */
    byte[] digest(String text) {
        return Hmac.sha256(Hmac.sha256(key.getEncoded(), "digest-key"), text);
    }

    private Cipher cipher(int mode, byte[] header, String context) throws GeneralSecurityException {
        Cipher cipher = CIPHERS.get();
        cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, header, 1, NONCE_BYTES));
        cipher.updateAAD(context.getBytes(UTF_8));
        return cipher;
    }

    private static Cipher newCipher() {
        try {
            return Cipher.getInstance("AES/GCM/NoPadding");
        } catch (GeneralSecurityException impossible) {
            throw new IllegalStateException("Every JDK has AES-GCM", impossible);
        }
    }
}
