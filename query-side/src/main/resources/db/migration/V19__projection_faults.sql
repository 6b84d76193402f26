-- Events that the usage projection could not write. It is rebuilt with the projection's other tables.
create table usage_skipped_event (
    position     bigint primary key,
    aggregate_id text not null,
    error        text not null
);

-- The last failure of each projection. It says something only while the projection is still at that position.
create table projection_stop (
    name     text primary key,
    position bigint not null,
    error    text not null
);
