"""The hedging model's speed, its solvers' quality, and the paper's tables."""
