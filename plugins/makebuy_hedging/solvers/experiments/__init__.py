"""The designs, statistics and steps of the paper's method."""
