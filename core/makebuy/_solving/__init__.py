"""The solve path, and what is built on it: checks, sweeps and explanations."""
