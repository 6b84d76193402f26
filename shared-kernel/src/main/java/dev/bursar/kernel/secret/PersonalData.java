package dev.bursar.kernel.secret;

import dev.bursar.kernel.tenant.TenantId;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Keeps names and email addresses in the vault, so that they can be erased. All methods block. */
public interface PersonalData {
    /** The holder of people's own identities, so that a member and a token of one email address share an alias. */
    String PEOPLE = "people";

    /** @param holder whose copy this is: the same text under another holder has another alias, and is erased separately */
    Alias keep(TenantId tenantId, String holder, String text);

    /** The alias that {@link #keep} would give, without storing anything. */
    Alias aliasOf(TenantId tenantId, String holder, String text);

    /** Leaves out what has been erased. */
    Map<Alias, String> read(TenantId tenantId, Collection<Alias> aliases);

    default List<Alias> keepAll(TenantId tenantId, String holder, List<String> texts) {
        return texts.stream()
                .map(text -> keep(tenantId, holder, text))
                .distinct()
                .toList();
    }

    default List<String> readAll(TenantId tenantId, List<Alias> aliases) {
        Map<Alias, String> texts = read(tenantId, aliases);
        return aliases.stream().map(texts::get).filter(Objects::nonNull).toList();
    }
}
