"""The parts of `dror`: safety stocks from percentiles of the repair times."""
