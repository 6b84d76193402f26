-- These tables are not read models: nothing can rebuild them.

-- Lets a start with the wrong master key be refused before anything is encrypted with it.
create table master_key (
  generation integer primary key,
  id         text not null unique -- derived from the key, which it does not reveal
);

create table vault_data_key (
  tenant_id     text primary key,
  master_key_id text not null references master_key (id),
  wrapped_key   bytea not null
);

create table vault_secret (
  tenant_id  text not null references vault_data_key on delete cascade,
  owner_id   text not null,
  version    integer not null,
  ciphertext bytea not null,
  primary key (tenant_id, owner_id, version)
);

-- Users' content that Bursar keeps for a while, such as a stored response.
create table vault_document (
  tenant_id  text not null references vault_data_key on delete cascade,
  id         text not null,
  expires_at timestamptz not null,
  ciphertext bytea not null,
  primary key (tenant_id, id)
);
create index on vault_document (expires_at);
alter table vault_document alter ciphertext set storage external;
