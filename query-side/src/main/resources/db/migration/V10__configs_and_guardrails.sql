-- Everything here is derived from the events.

create table config_view (like webhook_view including indexes);
create table guardrail_view (like webhook_view including indexes);
create unique index config_slug on config_view (tenant_id, (doc ->> 'slug'));

alter table usage_record
    add config_id text,
    add role text;
