package dev.bursar.query.view;

import dev.bursar.kernel.json.Json;
import dev.bursar.kernel.message.Event;
import dev.bursar.kernel.message.Page;
import dev.bursar.kernel.message.PageRequest;
import dev.bursar.kernel.tenant.TenantId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A table of one kind of configuration view, each kept as a JSON document. Conditions are constants, never input. */
public final class ViewTable<V> {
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

    public String name() {
        return table;
    }

    public void save(TenantId tenantId, String id, V view) {
        jdbc.sql(
                        "insert into " + table
                                + " (id, tenant_id, doc) values (?, ?, ?::jsonb) on conflict (id) do update set doc = excluded.doc")
                .params(id, tenantId.value(), Json.STORAGE.writeValueAsString(view))
                .update();
    }

    /** Replaces the view of the aggregate that an event belongs to. */
    public void change(Event event, Object id, UnaryOperator<V> change) {
        TenantId tenantId = event.stamp().tenantId();
        save(tenantId, id.toString(), change.apply(find(tenantId, id.toString()).orElseThrow()));
    }

    public void delete(String id) {
        jdbc.sql("delete from " + table + " where id = ?").param(id).update();
    }

    /** Another tenant's view is as absent as one that does not exist. */
    public Optional<V> find(TenantId tenantId, String id) {
        return first("tenant_id = ? and id = ?", tenantId.value(), id);
    }

    public Optional<V> findByIdOrSlug(TenantId tenantId, String name) {
        return find(tenantId, name).or(() -> first("tenant_id = ? and doc ->> 'slug' = ?", tenantId.value(), name));
    }

    public Optional<V> first(String condition, Object... parameters) {
        return where(condition, parameters).stream().findFirst();
    }

    /** Oldest first. */
    public List<V> where(String condition, Object... parameters) {
        return jdbc.sql("select doc from " + table + " where " + condition + " order by id")
                .params(parameters)
                .query((row, index) -> parse(row.getString(1)))
                .list();
    }

    public Page<V> page(PageRequest page, Condition condition) {
        return page(page, condition, "id > ? order by id", page.idCursor().orElse(""));
    }

    public Page<V> newestFirst(PageRequest page, Condition condition) {
        return page(page, condition, "id < ? order by id desc", page.idCursor().orElse("~"));
    }

    public long count(Condition condition) {
        return jdbc.sql("select count(*) from " + table + " where " + condition.sql())
                .params(condition.parameters())
                .query(Long.class)
                .single();
    }

    public V parse(String doc) {
        return Json.STORAGE.readValue(doc, type);
    }

    private Page<V> page(PageRequest page, Condition condition, String order, String cursor) {
        List<Map.Entry<String, V>> rows = jdbc.sql(
                        "select id, doc from " + table + " where " + condition.sql() + " and " + order + " limit ?")
                .params(condition.parameters())
                .params(cursor, page.rowsToRead())
                .query((row, index) -> Map.entry(row.getString(1), parse(row.getString(2))))
                .list();
        return Page.of(rows, page, Map.Entry::getKey).map(Map.Entry::getValue);
    }
}
