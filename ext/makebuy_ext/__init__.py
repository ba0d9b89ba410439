"""Compiled kernels: arrays in, arrays out. Private to the built-in plugins."""
