"""The evaluator's two stages: matching a plan's rows to the shop, and timing them. They share nothing with solvers."""
