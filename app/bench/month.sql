-- A month of calls for one tenant, as copies of the two events of a real call: 20 keys, 4 models, 50 teams, 2% failures.
begin;
select lock_event_log() \gset
insert into event (aggregate_id, aggregate_type, sequence, recorded_at, type, revision, payload)
select 'ledger_benchmark', aggregate_type, 2 * call + sequence, at, type, revision,
       regexp_replace(regexp_replace(regexp_replace(regexp_replace(
           replace(replace(replace(payload,
               '"api_key_id":"key_default"', '"api_key_id":"key_' || call % 20 || '"'),
               '"model":"gpt"', '"model":"model-' || call / 20 % 4 || '","metadata":{"team":"team' || call % 50 || '"}'),
               '"succeeded"', case when call % 47 = 0 then '"failed"' else '"succeeded"' end),
           'req_\w+', 'req_' || lpad(call::text, 21, '0')),
           '"at":"[^"]+"', '"at":"' || stamp || '"'),
           '"reserved_at":"[^"]+"', '"reserved_at":"' || stamp || '"'),
           '"latency_ms":\d+', '"latency_ms":' || round(200 * 2 ^ (call * 7919 % 600 / 100.0)::float8))
from generate_series(0::bigint, :calls - 1) as call,
     lateral (select date_trunc('second', now() - interval '30 days' * (1 - call::float8 / :calls))) as times (at),
     lateral (select to_char(at at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS"Z"')) as stamps (stamp),
     lateral (select * from (select * from event where aggregate_id = 'ledger_ten_default' order by sequence limit 2) real where call >= 0 offset 0) pair;
commit;
