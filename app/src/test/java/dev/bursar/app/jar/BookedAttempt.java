package dev.bursar.app.jar;

import dev.bursar.app.support.TestTenant;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/** An attempt that Bursar has charged. */
record BookedAttempt(
        int call,
        String apiKeyId,
        String provider,
        String status,
        String errorCode,
        long inputTokens,
        long outputTokens,
        long costNanosUsd,
        boolean estimated,
        boolean overrun) {
    /** Each call's attempts in order. The API shows them added up. */
    static List<BookedAttempt> allOf(TestTenant tenant, JdbcClient database) {
        return database.sql("""
                        select trace_id::int as call, api_key_id, provider,
                               case when attempt_of is null then status else 'failed' end as status,
                               case when attempt_of is null then coalesce(error_code, '')
                                    else details::jsonb #>> '{attempts,0,error_code}' end as error_code,
                               input_tokens, output_tokens, cost_nanos_usd, estimated, overrun
                        from usage_record where tenant_id = ? and cost_nanos_usd > 0
                        order by trace_id, attempt_of is null, length(request_id), request_id
                        """).param(tenant.id()).query(BookedAttempt.class).list();
    }

    /** Whether each billed request has one of these attempts, in order, and no attempt is left that Bursar could have known to be free. */
    static boolean match(List<BillingProviders.Line> bill, List<BookedAttempt> books) {
        if (bill.isEmpty()) {
            // A call can end just as its next request is being sent.
            return books.isEmpty()
                    || (books.size() == 1
                            && books.get(0).estimated
                            && books.get(0).wasInterrupted());
        }
        BillingProviders.Line line = bill.get(0);
        List<BillingProviders.Line> rest = bill.subList(1, bill.size());
        return (!books.isEmpty() && books.get(0).isRightFor(line) && match(rest, books.subList(1, books.size())))
                || (!line.behaviour().isBilled() && match(rest, books));
    }

    boolean isExactly(BillingProviders.Line line) {
        return !estimated
                && inputTokens == line.input()
                && outputTokens == line.output()
                && costNanosUsd == line.cost();
    }

    private boolean isRightFor(BillingProviders.Line line) {
        if (!provider.equals(line.provider())) {
            return false;
        }
        if (estimated && (wasInterrupted() || errorCode.equals("provider_timeout"))) {
            return true;
        }
        return line.behaviour().completes()
                ? isExactly(line)
                : line.behaviour().isBilled()
                        && estimated
                        && (!line.reportsInputAtOnce() || inputTokens == line.input());
    }

    private boolean wasInterrupted() {
        return status.equals("expired") || status.equals("cancelled") || errorCode.equals("shutting_down");
    }
}
