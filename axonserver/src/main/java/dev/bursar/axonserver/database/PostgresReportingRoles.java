package dev.bursar.axonserver.database;

import static java.util.Objects.requireNonNull;

import dev.bursar.kernel.error.Causes;
import dev.bursar.kernel.error.ErrorCode;
import dev.bursar.kernel.error.Refusal;
import dev.bursar.kernel.secret.Secret;
import dev.bursar.kernel.tenant.TenantId;
import dev.bursar.kernel.usage.ReportingRoles;
import dev.bursar.kernel.usage.ReportingRoles.ReportingRole;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.postgresql.PGConnection;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** The views themselves filter by the tenant that {@code reporting_role} has for the session's user. */
public record PostgresReportingRoles(JdbcTemplate jdbc, TransactionTemplate transactions, DatabaseAddress address)
        implements ReportingRoles {
    private static final Logger LOG = LoggerFactory.getLogger(PostgresReportingRoles.class);
    private static final String DUPLICATE = "42710";
    private static final String NOT_PERMITTED = "42501";

    @Override
    public String create(ReportingRole role, Secret password, Runnable record) {
        try {
            transactions.executeWithoutResult(status -> {
                run("create role %I login connection limit 5", role.name());
                run("alter role %I set default_transaction_read_only = on", role.name());
                run("alter role %I set statement_timeout = '5min'", role.name());
                run("alter role %I set idle_in_transaction_session_timeout = '1min'", role.name());
                run("alter role %I set search_path = %2$I", role.name());
                run("grant usage on schema %2$I to %1$I", role.name());
                run("grant select on %3$s to %1$I", role.name());
                // The driver hashes it, so that no statement has the password.
                jdbc.execute((ConnectionCallback<Boolean>) connection -> {
                    connection
                            .unwrap(PGConnection.class)
                            .alterUserPassword(role.name(), password.reveal().toCharArray(), "scram-sha-256");
                    return true;
                });
                jdbc.update(
                        "insert into reporting_role (name, tenant_id) values (?, ?) on conflict (name) do update set tenant_id = excluded.tenant_id",
                        role.name(),
                        Objects.toString(role.tenantId(), null));
                record.run();
            });
        } catch (DataAccessException failure) {
            throw switch (Causes.find(failure, SQLException.class)
                    .map(SQLException::getSQLState)
                    .orElse("")) {
                case DUPLICATE ->
                    new Refusal(ErrorCode.ALREADY_EXISTS, "The database has a role of that name already.");
                case NOT_PERMITTED ->
                    new Refusal(
                            ErrorCode.CONFLICT,
                            "Bursar's database user needs CREATEROLE, and to own its schema, to make a role.");
                default -> failure;
            };
        }
        return address.toString();
    }

    @Override
    public List<ReportingRole> list() {
        return jdbc.query(
                "select name, tenant_id from reporting_role order by name",
                (row, index) -> new ReportingRole(
                        row.getString(1),
                        Optional.ofNullable(row.getString(2)).map(TenantId::new).orElse(null)));
    }

    /** The role can keep itself from being dropped, by owning something. So it loses its access first. */
    @Override
    public void drop(String name, Consumer<ReportingRole> record) {
        ReportingRole role = list().stream()
                .filter(known -> known.name().equals(name))
                .findFirst()
                .orElseThrow(() -> Refusal.notFound("role"));
        transactions.executeWithoutResult(status -> {
            jdbc.update("delete from reporting_role where name = ?", name);
            record.accept(role);
        });
        try {
            run("alter role %I nologin", name);
            run("revoke all on %3$s from %1$I", name);
            run("revoke all on schema %2$I from %1$I", name);
            run("drop role %I", name);
        } catch (DataAccessException failure) {
            LOG.warn("The role {} can read nothing now, but could not be dropped from the database", name, failure);
        }
    }

    /** These statements take no parameters, so PostgreSQL quotes the role, the schema and the views itself. */
    private void run(String statement, String role) {
        jdbc.execute(requireNonNull(jdbc.queryForObject("""
            select format(?, ?::text, current_schema(), string_agg(quote_ident(viewname), ', '))
            from pg_views where schemaname = current_schema() and starts_with(viewname, 'report_')
            """, String.class, statement, role)));
    }
}
