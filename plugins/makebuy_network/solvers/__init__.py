"""The solvers. Each file is a solver, and each folder holds the parts of a method."""
