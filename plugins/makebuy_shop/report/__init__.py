"""The parts of the summary, the charts and `explain`. They load kernels, so others import them inside functions."""
