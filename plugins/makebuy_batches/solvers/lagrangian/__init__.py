"""The parts of the default solver. docs/solvers/lagrangian-search.md has the mathematics.

The whole:
    stages: the order of the parts, and their shares of the time.
    clocks: real time, or time counted from work.

Lower bounds:
    demand_relaxation: the Lagrangian relaxation that splits by supplier.
    period_relaxation: the stronger one that splits by period, with its `configuration_pool`.
    volume: the volume algorithm, which finds the multipliers of both.
    benders: cuts that bound a period's cost, with which the searches prune.

Plans:
    primal: the best calendar so far, and the exact dynamic programme.
    neighbourhood_search: one thread's large neighbourhood search.
    aggregation: smaller instances that suggest calendars for a large one.

Every cost and bound in this folder leaves out the horizon's fixed cost.
"""
