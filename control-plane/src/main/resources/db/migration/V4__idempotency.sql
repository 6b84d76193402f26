create table idempotent_request (
  id           text primary key, -- a hash of the caller and its Idempotency-Key
  request_hash text not null,
  claimed_at   timestamptz not null,
  status       integer, -- null while the first request is running
  etag         text,
  body         text
);
create index on idempotent_request (claimed_at);
