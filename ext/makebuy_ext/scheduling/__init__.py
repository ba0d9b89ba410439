"""Kernels of the single-machine solver, which makebuy_single_machine drives."""
