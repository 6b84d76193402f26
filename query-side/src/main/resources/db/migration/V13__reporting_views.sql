-- The views for BI tools. Their names and columns are stable: a later version only adds to them.

create table reporting_role (
    name      text primary key,
    tenant_id text -- null for all tenants
);

-- Bursar's own user sees every tenant. Any other sees those of the reporting roles that it is, or is a member of.
create view visible_tenant as
select id from tenant_view
where (select pg_has_role(session_user, relowner, 'member') from pg_class where oid = 'reporting_role'::regclass)
   or exists (select from reporting_role join pg_roles on rolname = name
              where pg_has_role(session_user, pg_roles.oid, 'member') and coalesce(tenant_id, tenant_view.id) = tenant_view.id);

create view report_calls with (security_barrier) as
select request_id, tenant_id, at, workspace_id, member_id, api_key_id, feature, role, endpoint, model, provider,
       upstream_model, credential_id, credential_version, platform_key, status, http_status, error_code, streamed,
       latency_ms, input_tokens, output_tokens, cache_read_tokens, cache_write_tokens, reasoning_tokens,
       cost_nanos_usd, saved_nanos_usd, estimated, overrun, trace_id, metadata
from usage_record where tenant_id in (select id from visible_tenant);

create view report_usage_hourly with (security_barrier) as
select tenant_id, at as hour, nullif(workspace_id, '') as workspace_id, nullif(member_id, '') as member_id,
       nullif(api_key_id, '') as api_key_id, nullif(feature, '') as feature, nullif(role, '') as role, model,
       nullif(upstream_model, '') as upstream_model, nullif(provider, '') as provider,
       nullif(credential_id, '') as credential_id, key_owner, status, requests,
       unpriced_requests, input_tokens, output_tokens, cache_read_tokens, cache_write_tokens, reasoning_tokens,
       cost_nanos_usd, cache_hits, saved_nanos_usd
from usage_hourly where requests > 0 and tenant_id in (select id from visible_tenant);

-- The last name of everything that calls refer to, deleted things included.
create view report_names with (security_barrier) as
select distinct on (resource_id, resource_type) resource_id as id, tenant_id, resource_type as type,
       coalesce(after ->> 'name', after -> 'settings' ->> 'name') as name
from audit_change
where resource_type in ('tenant', 'workspace', 'api_key', 'credential', 'model', 'budget', 'quota', 'policy', 'config')
  and after is not null and tenant_id in (select id from visible_tenant)
order by resource_id, resource_type, sequence desc;

create view report_limits with (security_barrier) as
select id, tenant_id, doc ->> 'kind' as kind, settings ->> 'name' as name, settings ->> 'owner_type' as owner_type,
       settings ->> 'owner_id' as owner_id, settings ->> 'period' as period, settings ->> 'metric' as metric,
       (settings ->> 'cap')::bigint as cap
from limit_view, lateral (select doc -> 'settings') as parts (settings)
where tenant_id in (select id from visible_tenant);

create view report_audit_log with (security_barrier) as
select tenant_id, at, type, actor, request_id, resource_type, resource_id
from audit_entry where tenant_id in (select id from visible_tenant);

-- Any role could otherwise hold up every writer with these.
revoke execute on function lock_event_log, lock_and_find_advanced, append_unless_advanced from public;
