"""The best thresholds for given subcontracting, as quantiles of the shortfall, and the decisions that are left."""
