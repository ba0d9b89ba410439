"""The Lagrangian dual: the pricing subproblem and its bound, the subgradient method, and column generation."""
