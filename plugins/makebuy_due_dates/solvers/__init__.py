"""The solvers of due-dates."""
