package dev.bursar.query.view;

import static java.util.Objects.requireNonNullElse;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.message.View;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A table of one kind of configuration view, each kept as a JSON document. Conditions are constants, never input. */
public final class ViewTable<V extends View> {
    public static final String NOT_REVOKED = "doc ->> 'status' <> 'revoked'";
    public static final String ANY = "true";

    private final JdbcClient jdbc;
    private final String table;
    private final Class<V> type;

    public ViewTable(JdbcClient jdbc, String table, Class<V> type) {
        this.jdbc = jdbc;
        this.table = table;
        this.type = type;
    }

    public void save(TenantId tenantId, String id, V view) {
        jdbc.sql("insert into " + table + " (id, tenant_id, doc) values (?, ?, ?::jsonb)"
                        + " on conflict (id) do update set doc = excluded.doc")
                .params(id, tenantId.value(), Json.STORAGE.writeValueAsString(view))
                .update();
    }

    public void delete(String id) {
        jdbc.sql("delete from " + table + " where id = ?").param(id).update();
    }

    /** Another tenant's view is as absent as one that does not exist. */
    public Optional<V> find(TenantId tenantId, String id) {
        return where("tenant_id = ? and id = ?", tenantId.value(), id).stream().findFirst();
    }

    /** Oldest first. */
    public List<V> where(String condition, Object... parameters) {
        return jdbc.sql("select doc from " + table + " where " + condition + " order by id")
                .params(parameters)
                .query((row, index) -> parse(row.getString(1)))
                .list();
    }

    public Page<V> page(PageRequest page, String condition, Object... parameters) {
        String after = requireNonNullElse(page.cursor(), "");
        if (!after.matches("([a-z]+_[0-9a-z]+)?")) {
            throw PageRequest.badCursor();
        }
        List<Map.Entry<String, V>> rows = jdbc.sql(
                        "select id, doc from " + table + " where " + condition + " and id > ? order by id limit ?")
                .params(parameters)
                .params(after, page.rowsToRead())
                .query((row, index) -> Map.entry(row.getString(1), parse(row.getString(2))))
                .list();
        return Page.of(rows, page, Map.Entry::getKey).map(Map.Entry::getValue);
    }

    public V parse(String doc) {
        return Json.STORAGE.readValue(doc, type);
    }
}
