"""Other people's solvers as ordinary plugins. A suite loads each into a process of its own."""
