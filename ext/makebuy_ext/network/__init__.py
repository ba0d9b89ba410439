"""Kernels of the network model. Arrays have a row per firm, and daily ones a column for each time 0 to H."""
