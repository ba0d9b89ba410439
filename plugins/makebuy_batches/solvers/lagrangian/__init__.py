"""The parts of the default solver: two bounds, the search that they guide, and `run`, which shares out the time."""
