package dev.bursar.command.vault;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The master keys that this node has: the one in use, and during a rotation the other one too. */
public final class KeyRing {
    private final Source source;
    private final Map<String, MasterKey> keys = new ConcurrentHashMap<>();

    /** Where the operator keeps master keys. It is read again while the node runs, so that a new key needs no restart. */
    public interface Source {
        List<MasterKey> all();

        /** The key that the operator has put ready for the next rotation. */
        Optional<MasterKey> next();

        /** Makes that key, if Bursar made the present one too and no other node needs it. */
        Optional<MasterKey> generateNext();

        /** No data key needs any other key than this one now. */
        void settleOn(String masterKeyId, int generation);
    }

    public KeyRing(Source source) {
        this.source = source;
    }

    public Source source() {
        return source;
    }

    /** Keys are never dropped, because a data key may be read just as it is being rewrapped. */
    public Set<String> refresh() {
        source.all().forEach(key -> keys.putIfAbsent(key.id(), key));
        return Set.copyOf(keys.keySet());
    }

    public MasterKey get(String id) {
        if (!keys.containsKey(id) && !refresh().contains(id)) {
            throw new Refusal(
                    ErrorCode.KEY_SERVICE_UNAVAILABLE,
                    "This node lacks the master key that the tenant's secrets need.");
        }
        return requireNonNull(keys.get(id));
    }
}
