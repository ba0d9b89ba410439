"""Declarations of data, and the checking of values, columns and tables against them."""
