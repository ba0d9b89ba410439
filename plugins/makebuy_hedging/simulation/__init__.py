"""Discrete-event simulation: the size of a run, the compiled simulator, its plain twin, and output analysis."""
