-- A linked document has an owner, and may follow a parent. One that expires at infinity lasts as long as it has a child.
alter table vault_document add parent_id text, add owner smallint;
create index on vault_document (tenant_id, parent_id) where parent_id is not null;

-- The bytes of each owner's linked documents.
create table vault_document_use (
  tenant_id text not null references vault_data_key on delete cascade,
  owner     smallint not null,
  bytes     bigint not null,
  primary key (tenant_id, owner)
);
