-- The position of the last ledger event that has had its notification. It has one row, which no rebuild resets.
create table notification_cursor (position bigint not null);
insert into notification_cursor values (0);
