"""Kernels of the batches model. docs/solvers/lagrangian-search.md has the mathematics.

Shared by all solvers:
    instance: the arrays of an instance, and the meaning of their indices.
    transportation: the best quantities of one start period, given its batches.
    costed_calendar: a calendar whose cost is kept up to date as it changes.

The default solver:
    supplier_subproblem: the Lagrangian subproblem of one supplier, with the demand relaxed.
    period_subproblem: the Lagrangian subproblem of one period, with the rule against overlaps relaxed.
    neighbourhoods: the loop of the large neighbourhood search.
    beam_search and labels: the dynamic programme that plans a set of suppliers again.

The other solvers:
    knapsack and annealing: the paper's heuristics.
    decoding: vectors to calendars, for black-box optimisers.
"""
