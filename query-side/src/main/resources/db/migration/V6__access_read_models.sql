-- Everything here is derived from the events.

create table workspace_view (like tenant_view including all);
create table member_view (like tenant_view including all);
create table secret_reference_view (like tenant_view including all);
create table webhook_view (like tenant_view including all);
create table incident_view (like tenant_view including all);
create index on workspace_view (tenant_id, id);
create index on member_view (tenant_id, id);
create index on secret_reference_view (tenant_id, id);
create index on webhook_view (tenant_id, id);
create index on incident_view (tenant_id, id);

create unique index workspace_slug on workspace_view (tenant_id, (doc ->> 'slug'));
create unique index secret_reference_slug on secret_reference_view (tenant_id, (doc ->> 'slug'));
create unique index member_email on member_view (tenant_id, (doc ->> 'email'));
create index administrators on member_view (tenant_id) where doc ->> 'role' in ('owner', 'admin');
create index tenant_issuer on tenant_view ((doc -> 'jwt' ->> 'issuer'));

-- The alias of every address that a member has had, so that their tokens end when they leave.
create table member_address (
    tenant_id text not null,
    email     text not null,
    primary key (tenant_id, email)
);

drop index credential_name;
create unique index credential_name on credential_view (
    tenant_id, (doc ->> 'provider'), (doc ->> 'purpose'), (doc ->> 'name'),
    coalesce(doc ->> 'workspace_id', ''), coalesce(doc ->> 'member_id', ''))
    where doc ->> 'status' <> 'revoked';

-- The foreign key keeps a reference from being deleted just as a credential comes to use it.
create table secret_reference_use (
    reference_id  text collate "C" not null references secret_reference_view,
    credential_id text collate "C" not null,
    primary key (credential_id, reference_id)
);
create index on secret_reference_use (reference_id);

-- What the worker has to do, and when.
create table agenda (
    subject_id text collate "C" not null,
    task       text not null,
    tenant_id  text collate "C" not null,
    due_at     timestamptz not null,
    primary key (subject_id, task)
);
create index on agenda (due_at);
insert into agenda
select id, task, tenant_id, (doc ->> 'key_set_at')::timestamptz + days * interval '24 hours'
from credential_view, (values ('remind_of_stale_key', 60), ('expire_stale_key', 90)) as tasks (task, days)
where doc ->> 'status' <> 'revoked' and doc ->> 'key_fingerprint' <> '...';

alter table usage_record
    add workspace_id text,
    add member_id text,
    add user_id text,
    add metadata jsonb;

alter table usage_hourly
    add workspace_id text not null default '',
    add member_id text not null default '',
    drop constraint usage_hourly_pkey,
    add primary key (tenant_id, at, api_key_id, model, provider, credential_id, status, workspace_id, member_id);

-- Of each credential and API key.
create table last_use (
    id text collate "C" primary key,
    at timestamptz not null
) with (fillfactor = 70);
insert into last_use
select id, max(at) from usage_record, unnest(array[api_key_id, credential_id]) as id where id is not null group by id;
