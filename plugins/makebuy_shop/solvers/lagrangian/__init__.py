"""The lower bound: machine capacity relaxed by Lagrange multipliers, which a subgradient method improves."""
