"""The parts of the default solver: the bound, the cuts that it gives, and the search that they guide."""
