-- A large ledger's snapshot is rewritten every few seconds, and compressing it would cost more than writing it.
alter table snapshot alter payload set storage external;
