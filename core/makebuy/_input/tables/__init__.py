"""From sheets whose headers have been matched to the tables of an instance or a plan."""
