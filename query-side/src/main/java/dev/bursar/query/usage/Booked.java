package dev.bursar.query.usage;

import dev.bursar.kernel.ledger.LedgerEvent;

/** A ledger's event, with where it is in the store and in its stream. */
record Booked(long position, long sequence, LedgerEvent event) {}
