"""The default solver's plans and bounds, against CP-SAT, dispatching and given figures."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from benchmarks.figures import Setup, duration, table
from benchmarks.runs import grouped, measured
from benchmarks.shop.campaigns import campaign
from makebuy.bench import Run

STEPS_A_JOB = 5
OURS = "10 s"


class Given(NamedTuple):
    """Figures that no program here produces. They came with the cases."""

    prototype_cost: int
    prototype_bound: int
    cp_sat_cost: int


GIVEN = {
    "shop-60": Given(58_433, 48_674, 62_882),
    "shop-200-on-time": Given(178_191, 123_908, 202_110),
    "shop-200": Given(128_310, 86_708, 171_259),
}


def against_cp_sat(setup: Setup) -> str:
    """Compare each rival's cost with the default's after 10 s."""
    rivals = {"1 s": "`local-search`, 1 s", "cp-sat": "`cp-sat`, 60 s", "dispatch": "`dispatch`"}
    return _comparison(campaign("peers", setup), rivals)


def with_shifts(setup: Setup) -> str:
    """Compare the same with shifts and changeovers."""
    return _comparison(campaign("shifts", setup), {"cp-sat": "`cp-sat`, 60 s", "dispatch": "`dispatch`"})


def fixed_cases(setup: Setup) -> str:
    """Set the best and the worst of three seeds beside the given figures."""
    rows = []
    for name, runs in grouped(campaign("cases", setup), lambda run: run.instance).items():
        costs = [measured(run, "objective") for run in runs]
        bound = min(measured(run, "bound") for run in runs)
        given = (f"{figure:,}" for figure in GIVEN[name])
        rows.append((f"`{name}`", f"{min(costs):,.0f} to {max(costs):,.0f}", f"{bound:,.0f}", *given))
    header = ("Case", "Cost", "Lowest bound", "Prototype's cost (given)", "Its bound (given)", "CP-SAT, 60 s (given)")
    return table(header, rows)


def plan_or_bound(setup: Setup) -> str:
    """Show how much of a case's gap a much longer run closes, by a cheaper plan and by a higher bound."""
    rows = []
    for name, runs in grouped(campaign("longer", setup), lambda run: run.instance).items():
        short, long = sorted(runs, key=lambda run: run.label)
        saving = 1 - measured(long, "objective") / measured(short, "objective")
        rise = (measured(long, "bound") - measured(short, "bound")) / measured(short, "objective")
        given = GIVEN[name]
        gaps = (1 - given.prototype_bound / given.prototype_cost, measured(short, "gap"), measured(long, "gap"))
        rows.append((f"`{name}`", *(f"{share:.1%}" for share in (*gaps, saving, rise))))
    header = ("Case", "Prototype's gap (given)", "Gap, 10 s", "Gap, 40 s", "Closed by the plan", "By the bound")
    return table(header, rows)


def proofs(setup: Setup) -> str:
    """Count the small shops that are proven within the default limit."""
    rows = []
    for jobs, runs in grouped(campaign("proofs", setup), lambda run: run.generate["jobs"]).items():
        proven = [measured(run, "seconds") for run in runs if run.status == "optimal"]
        longest = duration(max(proven)) if proven else "none"
        gap = max(measured(run, "gap") for run in runs)
        rows.append((STEPS_A_JOB * jobs, f"{len(proven)} of {len(runs)}", longest, f"{gap:.1%}"))
    return table(("Steps, about", "Proven", "Longest proof", "Largest gap"), rows)


def _comparison(runs: Sequence[Run], rivals: dict[str, str]) -> str:
    rows = []
    for (jobs, due_dates), cell in grouped(runs, lambda run: (run.generate["jobs"], run.generate["due_dates"])).items():
        draws = [{run.label: run for run in draw} for draw in grouped(cell, lambda run: run.instance).values()]
        gap = fmean(measured(draw[OURS], "gap") for draw in draws)
        rows.append((f"{STEPS_A_JOB * jobs:,}", due_dates, f"{gap:.0%}", *(_excess(draws, label) for label in rivals)))
    return table(("Steps, about", "Due dates", "Proven gap", *rivals.values()), rows)


def _excess(draws: Sequence[dict[str, Run]], label: str) -> str:
    """Say by how much a rival is dearer than the default: on average, and on its best and worst draw."""
    if label not in draws[0]:
        return "not run"
    excess = [measured(draw[label], "objective") / measured(draw[OURS], "objective") - 1 for draw in draws]
    return f"{fmean(excess):+.1%} ({min(excess):+.1%} to {max(excess):+.1%})"
