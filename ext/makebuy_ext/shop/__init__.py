"""Kernels of the flexible job shop in which a job, or one step of it, may be bought."""
