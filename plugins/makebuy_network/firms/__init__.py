"""The firms and their plans as arrays, what a plan costs, and the reference plan."""
