"""The benchmarks of `due-dates` and `late-jobs`."""
