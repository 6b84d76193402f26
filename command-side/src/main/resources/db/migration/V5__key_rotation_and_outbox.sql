-- These tables are not read models: nothing can rebuild them.

-- A key in a service can serve several generations.
alter table vault_data_key drop constraint vault_data_key_master_key_id_fkey;
alter table master_key
    drop constraint master_key_id_key,
    add started_at timestamptz, -- null for the first generation
    add completed_at timestamptz;

-- An erased tenant keeps its row, with these three columns null.
alter table vault_data_key
    add generation integer default 1 references master_key,
    alter master_key_id drop not null,
    alter wrapped_key drop not null;
alter table vault_data_key alter generation drop default;
create index on vault_data_key (generation);

create table master_key_holder (
    node_id        text primary key,
    master_key_ids text[] not null,
    seen_at        timestamptz not null
);

-- Names and email addresses. The alias is a hash of the text, keyed by the tenant's data key.
create table vault_personal (
    tenant_id  text not null references vault_data_key,
    alias      text not null,
    ciphertext bytea not null,
    primary key (tenant_id, alias)
);

create table notification (
    id         text collate "C" primary key,
    tenant_id  text not null,
    occasion   text not null, -- what it reports, so that nothing is reported twice
    created_at timestamptz not null,
    doc        text not null,
    unique (tenant_id, occasion)
);
create index on notification (tenant_id, id);
create index on notification (created_at);

create table notification_delivery (
    notification_id text collate "C" not null references notification on delete cascade,
    recipient       text not null, -- a webhook's id, or the alias of an email address
    channel         text not null,
    attempts        integer not null default 0,
    next_attempt_at timestamptz,   -- null once it is sent or given up
    last_error      text,
    primary key (notification_id, recipient)
);
create index on notification_delivery (next_attempt_at) where next_attempt_at is not null;
