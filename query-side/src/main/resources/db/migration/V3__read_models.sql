-- Everything here is derived from the events.

-- Configuration views, written in the command's transaction. `doc` is the view as JSON.
create table tenant_view (id text collate "C" primary key, tenant_id text not null, doc jsonb not null);
create table credential_view (like tenant_view including all);
create table api_key_view (like tenant_view including all);
create table model_view (like tenant_view including all);
create table limit_view (like tenant_view including all);

create index on credential_view (tenant_id, id);
create index on api_key_view (tenant_id, id);
create index on model_view (tenant_id, id);
create index on limit_view (tenant_id, id);
create unique index credential_name on credential_view (tenant_id, (doc ->> 'provider'), (doc ->> 'purpose'), (doc ->> 'name'))
  where doc ->> 'status' <> 'revoked';

create table api_key_hash (
  sha256     text primary key,
  api_key_id text collate "C" not null,
  ends_at    timestamptz -- set once a rotation has replaced this secret
);
create index on api_key_hash (api_key_id);

-- The usage projection follows the ledgers' events in batches. Sums are numeric so that they cannot overflow.
create table usage_record (
  at                  timestamptz not null,
  latency_ms          bigint,
  input_tokens        bigint not null,
  output_tokens       bigint not null,
  cache_read_tokens   bigint not null,
  cache_write_tokens  bigint not null,
  reasoning_tokens    bigint not null,
  cost_nanos_usd      bigint, -- null if unpriced
  http_status         integer,
  credential_version  integer,
  streamed            boolean not null,
  estimated           boolean not null,
  overrun             boolean not null,
  request_id          text collate "C" primary key,
  tenant_id           text collate "C" not null,
  api_key_id          text,
  endpoint            text not null,
  model               text not null,
  provider            text,
  upstream_model      text,
  model_id            text,
  credential_id       text,
  status              text not null,
  error_code          text,
  provider_request_id text,
  details             text -- JSON: what few calls have, such as audio tokens and adjustments
);
create index usage_record_by_time on usage_record (tenant_id, at);

-- A dimension that a call lacks is '' here, so that it can be part of the key.
create table usage_hourly (
  tenant_id          text collate "C" not null,
  at                 timestamptz not null,
  api_key_id         text not null,
  model              text not null,
  provider           text not null,
  credential_id      text not null,
  status             text not null,
  requests           bigint not null,
  unpriced_requests  bigint not null,
  input_tokens       bigint not null,
  output_tokens      bigint not null,
  cache_read_tokens  bigint not null,
  cache_write_tokens bigint not null,
  reasoning_tokens   bigint not null,
  cost_nanos_usd     numeric not null,
  primary key (tenant_id, at, api_key_id, model, provider, credential_id, status)
) with (fillfactor = 70);

create table limit_counter (
  limit_id     text not null,
  group_key    text not null,
  window_start timestamptz not null,
  used         numeric not null,
  held         numeric not null,
  primary key (limit_id, group_key, window_start)
) with (fillfactor = 70);

create table open_hold_count (
  tenant_id text primary key,
  holds     bigint not null
) with (fillfactor = 70);
