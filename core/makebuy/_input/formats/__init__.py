"""From a path to sheets of raw cells, with a module for each file format."""
