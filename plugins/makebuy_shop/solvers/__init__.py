"""The solvers of ``shop``, a file each. The parts of a method are in a folder named for it."""
