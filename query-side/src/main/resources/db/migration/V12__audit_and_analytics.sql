-- Read models, derived from the events.

-- The audit log. A change to configuration has the resource's view as it left it; the entry before has the rest.
create table audit_change (
    aggregate_id  text collate "C" not null,
    sequence      bigint not null,
    tenant_id     text collate "C" not null,
    at            timestamptz not null,
    type          text not null,
    actor         text not null,
    request_id    text collate "C" not null,
    origin        text,
    resource_type text not null,
    resource_id   text collate "C",
    data          text not null,
    after         jsonb,
    primary key (aggregate_id, sequence)
);
create index on audit_change (tenant_id, at);
create index on audit_change (resource_id, at);
create index on audit_change (request_id);

-- Resets, credits and repricings are the ledger's, so the usage projection writes them.
create table audit_adjustment (like audit_change including indexes, before jsonb, position bigint not null);

create index on audit_change (at) where resource_type = 'access';

create view audit_entry as
select change.*, (select after from audit_change earlier
                  where earlier.aggregate_id = change.aggregate_id and earlier.sequence = change.sequence - 1) as before
from audit_change change
union all
select aggregate_id, sequence, tenant_id, at, type, actor, request_id, origin, resource_type, resource_id, data, after, before
from audit_adjustment;

-- What the ledger added to a limit's window in each five minutes, and where in its stream those events are.
create table limit_movement (
    limit_id       text collate "C" not null,
    window_start   timestamptz not null,
    slot           timestamptz not null,
    used           numeric not null,
    held           numeric not null,
    first_sequence bigint not null,
    last_sequence  bigint not null,
    primary key (limit_id, window_start, slot)
) with (fillfactor = 70);

-- Inserted logs and feedback.
create table trace_note (
    id           text collate "C" primary key,
    tenant_id    text collate "C" not null,
    trace_id     text not null,
    workspace_id text,
    member_id    text,
    at           timestamptz not null,
    is_feedback  boolean not null,
    doc          text not null
);
create index on trace_note (tenant_id, trace_id);
create index on trace_note (at);

-- The hash chain. A block has one tenant's links among 48 positions: 8 bytes of position and 32 of hash for each event.
create table audit_block (
    tenant_id text collate "C" not null,
    block     bigint not null,
    first_seq bigint not null,
    links     bytea not null,
    primary key (tenant_id, block)
);
create table audit_head (
    tenant_id text collate "C" primary key,
    seq       bigint not null,
    position  bigint not null,
    hash      text not null
) with (fillfactor = 70);

alter table usage_record
    add position bigint, -- of the event that ended the call
    add cache_write_1h_tokens bigint,
    add saved_nanos_usd bigint, -- null unless the answer came from the cache
    add original_cost_nanos_usd bigint,
    add corrected_price text,
    add tried_keys text, -- credential/version of each try that was sent, with spaces between, if there were several
    add trace_id text,
    add span_id text,
    add parent_span_id text,
    add span_name text;
create index on usage_record (tenant_id, trace_id) where trace_id is not null;

-- A histogram as one number, so that sum() merges histograms. Each 12 digits count the calls in one band, and
-- eight bands double the latency.
create function latency_tally(millis bigint) returns numeric language sql stable as $$
    select case when millis is null then 0
                else ('1e' || (12 * floor(8 * ln(greatest(millis, 1)::float8) / ln(2::float8)))::int::text)::numeric end
$$;

alter table usage_hourly
    add role text not null default '',
    add upstream_model text not null default '',
    add key_owner text not null default 'tenant',
    add cache_hits bigint not null default 0,
    add saved_nanos_usd numeric not null default 0,
    add latencies numeric not null default 0,
    drop constraint usage_hourly_pkey,
    add primary key (tenant_id, at, api_key_id, model, provider, credential_id, status, workspace_id, member_id, feature, role,
                     upstream_model, key_owner);

-- A rebuild replaces rows in any order.
alter table secret_reference_use alter constraint secret_reference_use_reference_id_fkey deferrable;

-- These tables are not read models: nothing can rebuild them.

create table audit_cursor (position bigint not null);
insert into audit_cursor values (-1);

create table audit_checkpoint (
    tenant_id text collate "C" not null,
    seq       bigint not null,
    position  bigint not null,
    hash      text not null,
    signed_at text not null,
    signature text not null,
    primary key (tenant_id, seq)
);

create table projection_rebuild (
    name         text primary key,
    requested_at timestamptz not null,
    events_done  bigint not null default 0,
    events_total bigint not null default 0,
    finished_at  timestamptz,
    rows_removed bigint not null default 0,
    rows_added   bigint not null default 0,
    error        text,
    for_upgrade  boolean not null default false -- until it succeeds, some reports would be wrong
);

-- Fills the new tables and columns from the events that there are.
insert into projection_rebuild (name, requested_at, for_upgrade)
select name, now(), true from unnest(array['configuration', 'usage']) as name where exists (select from tenant_view);
