"""A module for each layout of file."""
