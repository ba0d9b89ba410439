"""What the solvers work on: their own form of the data, and a solution with its accounts."""
