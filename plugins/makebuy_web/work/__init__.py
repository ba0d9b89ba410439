"""Solves, explanations and sweeps, each in a process of its own."""
