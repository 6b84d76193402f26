package dev.bursar.kernel.audit;

import java.security.KeyPair;

/** The installation's Ed25519 key for checkpoints. */
public interface AuditKey {
    /** Blocks. The pair is made on first use. */
    KeyPair pair();
}
