"""Ranking and selection among the kinds of policy, which both solvers share."""
