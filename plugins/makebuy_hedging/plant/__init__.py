"""The plant and its policies: the data, and what follows from their averages without any simulation."""
