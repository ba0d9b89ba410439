"""The search of ``local-search``: chains of simulated annealing, guided by the Lagrange multipliers."""
