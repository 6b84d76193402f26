-- Appends in one round trip, unless an aggregate has moved on. Returns the last position, 0 for no events,
-- or null if it has appended nothing for that reason. The positions of one call have no gaps.
create function append_unless_advanced(
  known_ids text[], next_sequences bigint[],
  ids text[], aggregate_types text[], sequences bigint[], millis bigint[],
  types text[], revisions text[], payloads text[], metadatas text[]
) returns bigint language plpgsql as $$
declare
  last_position bigint;
begin
  if exists (select from lock_and_find_advanced(known_ids, next_sequences)) then
    return null;
  end if;
  with appended as (
    insert into event (aggregate_id, aggregate_type, sequence, recorded_at, type, revision, payload, metadata)
    select a, b, c, timestamptz 'epoch' + d * interval '1 millisecond', e, f, g, h
    from unnest(ids, aggregate_types, sequences, millis, types, revisions, payloads, metadatas) as message (a, b, c, d, e, f, g, h)
    returning position
  )
  select coalesce(max(position), 0) into last_position from appended;
  return last_position;
end $$
-- Planning anew for each batch would cost as much as running it.
set plan_cache_mode = force_generic_plan;

-- Where this database's events are, so that a node cannot be started on the other store by mistake.
create table event_store_kind (
  only_row boolean primary key default true check (only_row),
  kind     text not null
);
insert into event_store_kind (kind) select 'PostgreSQL' where exists (select from event);
