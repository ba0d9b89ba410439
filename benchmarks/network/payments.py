"""The payments of `makebuy explain`, and its proven figure for groups."""

import makebuy
from benchmarks.figures import Setup, table

SIZES = (5, 10, 15)


def payments(setup: Setup) -> str:
    """Explain the example and some of the paper's sizes. The work is limited, so speed plays no part."""
    problems = {"The example": makebuy.example("network")}
    for size in () if setup.quick else SIZES:
        settings = {"outsourcers": size, "subcontractors": size}
        problems[f"{size} × {size}"] = makebuy.generate("network", settings, seed=1)
    rows = []
    for name, problem in problems.items():
        result = makebuy.solve(problem, options={"iterations": 2}, time_limit=None, threads=1)
        sections = makebuy.explain(problem, result, time_limit=None).sections
        tables = {section.name: section.table for section in sections if section.table is not None}
        firms, groups = tables["firms"], tables["groups"][0]
        rows.append(
            (
                name,
                f"{result.objective:,.0f}",
                (firms["in_the_plan"] < firms["alone"]).sum(),
                f"{tables['payments']['amount'].sum():,.0f}",
                (firms["after_payments"] < firms["alone_at_most"]).sum(),
                f"{groups['most_gain']:,.0f} ({groups['share_of_profit']:.3%})",
            )
        )
    header = ("Network", "Profit", "Firms better off alone", "Payments", "Firms that might be, after them")
    return table((*header, "The most that a group could gain"), rows)
