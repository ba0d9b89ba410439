"""How many decisions change when yesterday's plan is the start for today's shop."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.shop.campaigns import QUICK_JOBS, QUICK_SECONDS
from benchmarks.shop.quality import STEPS_A_JOB

SECONDS = 2.0
DRAWS = 3
SHOPS = ((60, 0.7), (60, 1.3), (200, 1.3))
"""Each shop's jobs and load."""
NEW_SHARE = 0.05
FIRST_HOURS = 8
"""Steps that ended within these hours are done, and the first machine is down for as long again."""
KINDS = ("make or buy", "place", "order")


def calmness(setup: Setup) -> str:
    """Solve each changed shop from yesterday's plan and afresh, and count what differs from that plan."""
    rows = []
    seconds = QUICK_SECONDS if setup.quick else SECONDS
    for jobs, load in [(QUICK_JOBS, 1.3)] if setup.quick else SHOPS:
        draws = [_replan(jobs, load, seed, seconds) for seed in range(1 if setup.quick else DRAWS)]
        excess, calm, fresh = zip(*draws, strict=True)
        rows.append((f"{STEPS_A_JOB * jobs:,}", f"{load:.0%}", _means(calm), _means(fresh), f"{fmean(excess):+.1%}"))
    return table(("Steps, about", "Load", "Changes with `--start`", "Changes afresh", "Cost with `--start`"), rows)


def _means(counts: Sequence[Counter[str]]) -> str:
    return ", ".join(f"{fmean(count[kind] for count in counts):.0f}" for kind in KINDS)


def _replan(jobs: int, load: float, seed: int, seconds: float) -> tuple[float, Counter[str], Counter[str]]:
    """Return how much dearer the plan from yesterday's is than a fresh one, and the changes of both by kind."""
    tables = makebuy.generate("shop", {"jobs": jobs, "load": load}, seed=seed).tables
    whole: dict[str, Any] = {"model": "shop"} | {name: list(rows) for name, rows in tables.items() if len(rows)}
    new = {row["job"] for row in whole["jobs"][: round(NEW_SHARE * jobs)]}
    known = {name: [row for row in whole[name] if row["job"] not in new] for name in ("jobs", "operations")}
    yesterday = makebuy.solve(makebuy.load(whole | known), time_limit=seconds).plan
    today = makebuy.load(_a_day_later(whole, yesterday))
    calm, fresh = (makebuy.solve(today, time_limit=seconds, start=start) for start in (yesterday, None))
    list_changes = today.model.changes
    if list_changes is None or calm.objective is None or not fresh.objective:
        raise SystemExit(f"the draw {seed} of {jobs} jobs gave no costs to compare")
    calm_changes, fresh_changes = (Counter(list_changes(yesterday, one.plan)["change"]) for one in (calm, fresh))
    return calm.objective / fresh.objective - 1, calm_changes, fresh_changes


def _a_day_later(shop: dict[str, Any], plan: makebuy.Plan) -> dict[str, Any]:
    done = {(row["job"], row["step"]) for row in plan["operations"] if row["finish"] <= FIRST_HOURS}
    operations = [row | {"status": "done"} if (row["job"], row["step"]) in done else row for row in shop["operations"]]
    downtime = [{"machine": shop["machines"][0]["machine"], "from": FIRST_HOURS, "to": 2 * FIRST_HOURS}]
    return shop | {"operations": operations, "downtime": downtime}
