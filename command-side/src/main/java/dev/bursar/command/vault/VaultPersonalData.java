package dev.bursar.command.vault;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.bursar.kernel.secret.Alias;
import dev.bursar.kernel.secret.PersonalData;
import dev.bursar.kernel.tenant.TenantId;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.springframework.jdbc.core.simple.JdbcClient;

public final class VaultPersonalData implements PersonalData {
    private final JdbcClient jdbc;
    private final DataKeys dataKeys;

    public VaultPersonalData(JdbcClient jdbc, DataKeys dataKeys) {
        this.jdbc = jdbc;
        this.dataKeys = dataKeys;
    }

    @Override
    public Alias keep(TenantId tenantId, String holder, String text) {
        return DataKeys.orUnavailable(() -> {
            AesKey key = dataKeys.of(tenantId);
            Alias alias = aliasOf(key, holder, text);
            jdbc.sql(
                            "insert into vault_personal (tenant_id, alias, ciphertext) values (?, ?, ?) on conflict do nothing")
                    .params(tenantId.value(), alias.value(), key.seal(text.getBytes(UTF_8), context(tenantId, alias)))
                    .update();
            return alias;
        });
    }

    @Override
    public Alias aliasOf(TenantId tenantId, String holder, String text) {
        return aliasOf(DataKeys.orUnavailable(() -> dataKeys.of(tenantId)), holder, text);
    }

    @Override
    public Map<Alias, String> read(TenantId tenantId, Collection<Alias> aliases) {
        List<Map.Entry<Alias, byte[]>> rows = aliases.isEmpty()
                ? List.of()
                : DataKeys.orUnavailable(() -> jdbc.sql(
                                "select alias, ciphertext from vault_personal where tenant_id = ? and alias = any (?)")
                        .param(tenantId.value())
                        .param(aliases.stream().map(Alias::value).toArray(String[]::new))
                        .query((row, index) -> Map.entry(new Alias(row.getString(1)), row.getBytes(2)))
                        .list());
        Map<Alias, String> texts = new HashMap<>();
        if (!rows.isEmpty()) {
            AesKey key = dataKeys.of(tenantId);
            for (Map.Entry<Alias, byte[]> row : rows) {
                byte[] text = key.open(row.getValue(), context(tenantId, row.getKey()))
                        .orElseThrow(() -> dataKeys.unreadable(
                                tenantId,
                                "The personal data " + row.getKey(),
                                "The operator must restore it from a backup."));
                texts.put(row.getKey(), new String(text, UTF_8));
            }
        }
        return texts;
    }

    /** Email addresses are compared without regard to case. */
    private static Alias aliasOf(AesKey key, String holder, String text) {
        String compared = text.contains("@") ? text.toLowerCase(Locale.ROOT) : text;
        return new Alias("usr_" + HexFormat.of().formatHex(key.digest(compared), 0, 12)
                + (holder.equals(PEOPLE) ? "" : "." + holder));
    }

    private static String context(TenantId tenantId, Alias alias) {
        return "personal/" + tenantId + "/" + alias;
    }
}
