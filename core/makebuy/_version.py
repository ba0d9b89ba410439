__version__ = "1.0.0"
"""The release of makebuy."""
