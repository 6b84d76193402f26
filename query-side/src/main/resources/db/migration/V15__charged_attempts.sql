-- An attempt that was charged although its call went on has a record of its own, so that its cost is filed under its
-- own provider and model. It is no request.
alter table usage_record add attempt_of text;
create index on usage_record (attempt_of) where attempt_of is not null;

alter table usage_hourly add earlier_attempts bigint not null default 0;

create or replace view report_calls with (security_barrier) as
select request_id, tenant_id, at, workspace_id, member_id, api_key_id, feature, role, endpoint, model, provider,
       upstream_model, credential_id, credential_version, platform_key, status, http_status, error_code, streamed,
       latency_ms, total.input_tokens, total.output_tokens, total.cache_read_tokens, total.cache_write_tokens,
       total.reasoning_tokens, total.cost_nanos_usd, saved_nanos_usd, total.estimated, total.overrun, trace_id, metadata,
       prompt, prompt_version
from usage_record call left join lateral (
    select call.input_tokens + coalesce(sum(input_tokens), 0)::bigint as input_tokens,
           call.output_tokens + coalesce(sum(output_tokens), 0)::bigint as output_tokens,
           call.cache_read_tokens + coalesce(sum(cache_read_tokens), 0)::bigint as cache_read_tokens,
           call.cache_write_tokens + coalesce(sum(cache_write_tokens), 0)::bigint as cache_write_tokens,
           call.reasoning_tokens + coalesce(sum(reasoning_tokens), 0)::bigint as reasoning_tokens,
           nullif(coalesce(call.cost_nanos_usd, 0) + coalesce(sum(cost_nanos_usd), 0)::bigint,
                  case when call.cost_nanos_usd is null or count(*) > count(cost_nanos_usd) then 0 end) as cost_nanos_usd,
           call.estimated or coalesce(bool_or(estimated), false) as estimated,
           call.overrun or coalesce(bool_or(overrun), false) as overrun
    from usage_record where attempt_of = call.request_id) total on true
where attempt_of is null and tenant_id in (select id from visible_tenant);

create or replace view report_usage_hourly with (security_barrier) as
select tenant_id, at as hour, nullif(workspace_id, '') as workspace_id, nullif(member_id, '') as member_id,
       nullif(api_key_id, '') as api_key_id, nullif(feature, '') as feature, nullif(role, '') as role, model,
       nullif(upstream_model, '') as upstream_model, nullif(provider, '') as provider,
       nullif(credential_id, '') as credential_id, key_owner, status, requests, unpriced_requests, input_tokens,
       output_tokens, cache_read_tokens, cache_write_tokens, reasoning_tokens, cost_nanos_usd, cache_hits, saved_nanos_usd,
       nullif(prompt, '') as prompt
from usage_hourly
where requests + earlier_attempts > 0 and tenant_id in (select id from visible_tenant);
