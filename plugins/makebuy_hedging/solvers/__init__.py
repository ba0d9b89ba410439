"""The default solver, the paper's, and the steps that they share."""
