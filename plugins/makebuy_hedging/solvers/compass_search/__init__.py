"""The parts of `quantile`: compass search on a sample average approximation of the cost."""
