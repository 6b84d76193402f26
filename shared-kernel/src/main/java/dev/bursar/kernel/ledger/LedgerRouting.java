package dev.bursar.kernel.ledger;

/** Decides which node's writer gets a ledger command. */
public interface LedgerRouting {
    LedgerGateway around(LedgerGateway local);
}
