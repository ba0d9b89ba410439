"""One machine, and jobs with a time, a value and a deadline: keep the most valuable set that finishes on time."""
