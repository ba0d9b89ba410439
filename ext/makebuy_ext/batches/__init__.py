"""Kernels of the batches model. `grid` describes the arrays they all share."""
