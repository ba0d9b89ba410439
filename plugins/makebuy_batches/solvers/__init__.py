"""The solvers of the batches model, one module each."""
