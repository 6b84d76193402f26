package dev.bursar.kernel.ledger;

import dev.bursar.kernel.json.WireName;

/** Where a cost came from, if not from one model's prices. New prices for that model do not change such a cost. */
public enum CostSource implements WireName {
    /** The provider reported what it charged. */
    PROVIDER,
    /** The provider ran other models for the call, and each part has its own model's prices. */
    OTHER_MODELS
}
