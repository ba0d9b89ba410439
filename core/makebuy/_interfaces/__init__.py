"""The classes that models and solvers implement or are handed, and the stored form of instances and results."""
