"""The default solver on five public sets, beside the published values and CP-SAT."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import median

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.runs import grouped, measured, result_of
from benchmarks.shop.campaigns import QUICK_SECONDS, SUITES, solvers_of
from benchmarks.shop.public_sets import SETS, Outcome, PublicSet, mean_excess
from makebuy.bench import load_suite, run_suite

SAMPLE = 7
"""How many instances of each set's held-out half the rivals run on too, at even intervals."""
THREAD_SAMPLE = 4
RECORDS = SUITES / "records"
PLAN_COLUMNS = {"jobs": ("job", "source"), "operations": ("job", "step", "alternative", "machine", "start")}


def against_published(setup: Setup) -> str:
    """Set the default's costs beside the published values, for each half and for the whole of each set."""
    rows = []
    for public_set in SETS:
        outcomes = _outcomes(public_set, setup)["default"]
        held_out = [outcome for outcome in outcomes if public_set.is_held_out(outcome.name)]
        tuned = [outcome for outcome in outcomes if not public_set.is_held_out(outcome.name)]
        worst = max((one for one in outcomes if one.published), key=lambda one: one.excess / one.published)
        rows.append(
            (
                f"{public_set.title}, {len(outcomes)}",
                "total" if public_set.by_total else "mean",
                *(f"{mean_excess(public_set, part):+.2%}" for part in (outcomes, tuned, held_out)),
                sum(outcome.excess <= 0 for outcome in outcomes),
                sum(outcome.excess < 0 for outcome in outcomes),
                sum(outcome.run.status == "optimal" for outcome in outcomes),
                f"{worst.excess / worst.published:+.2%} (`{worst.name}`)",
            )
        )
    header = ("Set", "Measure", "All", "Tuning half", "Held-out half", "Equal or better", "Better", "Proven", "Worst")
    return table(header, rows)


def against_rivals(setup: Setup) -> str:
    """Compare the default with CP-SAT, and with itself on one thread, on samples of the held-out halves."""
    rows = []
    for public_set in SETS:
        by_label = _outcomes(public_set, setup)
        theirs, alone = by_label["cp-sat"], by_label["one thread"]
        ours, paired = (_same_instances(by_label["default"], sample) for sample in (theirs, alone))
        margins = [rival.excess - own.excess for own, rival in zip(ours, theirs, strict=True)]
        rows.append(
            (
                public_set.title,
                f"{mean_excess(public_set, ours):+.2%}",
                f"{mean_excess(public_set, theirs):+.2%}",
                f"{sum(m > 0 for m in margins)}, {margins.count(0)}, {sum(m < 0 for m in margins)}",
                f"{mean_excess(public_set, alone):+.2%} to {mean_excess(public_set, paired):+.2%}",
                f"{_moves_a_second(alone)} to {_moves_a_second(paired)}",
            )
        )
    header = ("Set", "`local-search`", "`cp-sat`", "Won, tied, lost", "One thread to two", "Their moves a second")
    return table(header, rows)


def records(setup: Setup) -> str:
    """List the plans that beat a published value. Each is written out, read again and checked."""
    rows = []
    folder = setup.stores if setup.quick else RECORDS
    folder.mkdir(exist_ok=True)
    for public_set in SETS:
        paths = {path.stem: path for path in public_set.files(setup.data)}
        for outcome in _outcomes(public_set, setup)["default"]:
            problem = makebuy.load(paths[outcome.name], format=public_set.format)
            kept = folder / f"{outcome.name}.json"
            if outcome.excess < 0 and measured(outcome.run, "objective") < _checked_cost(problem, kept):
                kept.write_text(_plan_as_json(result_of(outcome.run).plan), "utf-8")
            if kept.exists():
                rows.append(
                    (f"`{outcome.name}`", f"{outcome.run.best_known:,.0f}", f"{_checked_cost(problem, kept):,.0f}")
                )
    return table(("Instance", "Published", "Plan kept"), rows)


def _checked_cost(problem: makebuy.Problem, plan: Path) -> float:
    if not plan.exists():
        return float("inf")
    evaluation = makebuy.check(problem, plan)
    if not evaluation.feasible:
        raise SystemExit(f"{plan} is no valid plan: {evaluation.violations[0]}")
    return evaluation.objective


def _plan_as_json(plan: makebuy.Plan) -> str:
    tables = {name: {column: plan[name][column].tolist() for column in kept} for name, kept in PLAN_COLUMNS.items()}
    return json.dumps(tables, separators=(",", ":")) + "\n"


@cache
def _outcomes(public_set: PublicSet, setup: Setup) -> dict[str, list[Outcome]]:
    """Run a set, and return the outcomes by solver. A quick trial takes two instances, briefly."""
    files = public_set.files(setup.data.absolute())[: 2 if setup.quick else None]
    sample = _evenly([path for path in files if public_set.is_held_out(path.stem)], SAMPLE)
    thread_sample = _evenly(sample, THREAD_SAMPLE)
    by_solvers = grouped(files, lambda path: (path in sample) + (path in thread_sample))
    blocks = [
        {
            "files": [str(path) for path in paths],
            "format": public_set.format,
            "best_known": str(paths[0].parent / public_set.references),
            "solvers": ["default", "cp-sat", "one thread"][: 1 + rivals],
        }
        for rivals, paths in by_solvers.items()
    ]
    solvers = solvers_of("public", QUICK_SECONDS if setup.quick else None)
    suite = load_suite(SUITES / "public.toml", instances=blocks, solvers=solvers)
    runs = run_suite(suite, setup.stores / f"shop-{public_set.folder}{'-quick' * setup.quick}.db", jobs=1)
    published = public_set.published(setup.data)
    outcomes = sorted((Outcome(run.instance, run, published[run.instance]) for run in runs), key=lambda one: one.name)
    return grouped(outcomes, lambda outcome: outcome.run.label)


def _evenly(paths: Sequence[Path], count: int) -> list[Path]:
    """Take the middle one of each of this many equal parts."""
    return list(dict.fromkeys(paths[(2 * part + 1) * len(paths) // (2 * count)] for part in range(count)))


def _same_instances(outcomes: Sequence[Outcome], sample: Sequence[Outcome]) -> list[Outcome]:
    names = {outcome.name for outcome in sample}
    return [outcome for outcome in outcomes if outcome.name in names]


def _moves_a_second(outcomes: Sequence[Outcome]) -> str:
    """Give the median over the runs that the clock ended."""
    results = [result_of(outcome.run) for outcome in outcomes]
    rates = [one.details["moves"]["priced"].sum() / one.seconds for one in results if one.stopped == "time-limit"]
    return f"{median(rates):,.0f}" if rates else "none"
