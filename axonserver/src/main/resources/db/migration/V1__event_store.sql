create table event (
  position       bigint generated always as identity primary key,
  sequence       bigint not null,
  recorded_at    timestamptz not null,
  aggregate_id   text collate "C" not null,
  aggregate_type text not null,
  type           text not null,
  revision       text not null,
  payload        text not null, -- JSON, kept byte for byte
  metadata       text,
  unique (aggregate_id, sequence)
);

create table snapshot (
  sequence       bigint not null,
  recorded_at    timestamptz not null,
  aggregate_id   text collate "C" primary key,
  aggregate_type text not null,
  type           text not null,
  revision       text not null,
  payload        text not null,
  metadata       text
);

-- How far each projection has read, in the shape that Axon's JdbcTokenStore expects.
create table projection_token (
  processor_name text not null,
  segment        integer not null,
  token          bytea,
  token_type     text,
  timestamp      text,
  owner          text,
  primary key (processor_name, segment)
);

-- Every writer holds this lock from before it draws a position until it commits. Positions therefore
-- become visible in order, and a reader never has to look back for a late commit.
create function lock_event_log() returns boolean language plpgsql as $$
begin
  perform pg_advisory_xact_lock(x'627572736172'::bigint);
  return true;
end $$;

-- A function, so that the query takes its snapshot after the lock is granted, in the same round trip.
create function lock_and_find_advanced(ids text[], next_sequences bigint[]) returns setof text language plpgsql as $$
begin
  perform lock_event_log();
  return query
    select known.id from unnest(ids, next_sequences) as known (id, next_sequence),
    lateral (select from event where aggregate_id = known.id and sequence = known.next_sequence limit 1) written;
end $$
-- A plan cached while the table was empty would otherwise scan all of it.
set enable_seqscan = off;
