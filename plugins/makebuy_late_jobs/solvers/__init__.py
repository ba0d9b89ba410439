"""The solvers of late-jobs."""
