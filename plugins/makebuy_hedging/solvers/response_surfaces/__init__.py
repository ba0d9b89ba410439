"""The parts of `rsm`: response surface methodology, with its designs, statistics and steps."""
