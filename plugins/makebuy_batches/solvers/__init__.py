"""The solvers of the batches model, one to a file.

Their parts are in folders: `lagrangian` for the default solver, `heuristics` for the paper's knapsack methods, and
`formulations` for the MIPs.
"""
