"""The black-box optimisers, one to a file. The parts of the genetic algorithm are in `genetic`."""
