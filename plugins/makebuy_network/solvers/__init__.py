"""One module per solver, and the parts of the default solver."""
