"""From an instance's tables to its normalised data: jobs, steps, modes and machines, with time in whole ticks."""
