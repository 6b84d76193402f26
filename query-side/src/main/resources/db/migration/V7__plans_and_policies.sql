-- Everything here is derived from the events.

create table platform_view (like tenant_view including indexes);
create table plan_view (like tenant_view including indexes);
create table catalogue_entry_view (like tenant_view including indexes);
create unique index catalogue_entry_name on catalogue_entry_view ((doc ->> 'name'));

create index limit_owner on limit_view (tenant_id, (doc -> 'settings' ->> 'owner_id'));
create unique index limit_shorthand on limit_view ((doc -> 'settings' ->> 'owner_id'), (doc -> 'settings' ->> 'shorthand'));

update incident_view set doc = doc || jsonb_build_object('tenant_id', tenant_id);

alter table limit_counter
    drop constraint limit_counter_pkey,
    alter limit_id type text collate "C",
    alter group_key type text collate "C",
    add credit bigint not null default 0,
    add needed_until timestamptz not null default '9999-12-31T00:00:00Z', -- after this the row is purged
    add primary key (limit_id, window_start, group_key),
    set (fillfactor = 70); -- leaves room for updates that touch no index
create index on limit_counter (needed_until);

create table threshold_crossing (
    position bigint primary key,
    limit_id text collate "C" not null,
    event    text not null
);

alter table usage_record
    add feature text,
    add platform_key boolean not null default false;

alter table usage_hourly
    add feature text not null default '',
    drop constraint usage_hourly_pkey,
    add primary key (tenant_id, at, api_key_id, model, provider, credential_id, status, workspace_id, member_id, feature);
