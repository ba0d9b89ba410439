"""Hong and Lee's Tables 1 and 2: how far three LP bounds lie below the optimum."""

import multiprocessing
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.runs import grouped
from benchmarks.scheduling import printed
from benchmarks.scheduling.campaigns import proven, run, suite
from makebuy import mip
from makebuy.bench import Run
from makebuy_due_dates import lp_bound
from makebuy_due_dates.solvers.formulations import build

FORMULATIONS = {"so": "SO", "mso": "MSO", "mso-cuts": "MSO with cuts"}
ROUNDING = 1e-6
Printed = Mapping[Any, Sequence[float]]


class Bounded(NamedTuple):
    """A solved instance with its LP bounds."""

    run: Run
    bounds: Sequence[float]


class Cell(NamedTuple):
    """One row of a table. Each array has an entry for each bound."""

    gaps: NDArray[np.float64]
    """Mean, in per cent. An instance that costs nothing has no gap."""
    errors: NDArray[np.float64]
    """The standard errors of those means."""
    tight: NDArray[np.int64]
    """How many instances with a cost have a bound equal to it."""
    free: int


def tables(setup: Setup) -> str:
    """Draw the paper's instances anew, and set our figures beside the printed ones."""
    runs = run(suite("hong-lee", setup, most_jobs=60), "hong-lee", setup)
    if proven(runs) < len(runs):
        raise SystemExit(f"dp proved only {proven(runs)} of {len(runs)} instances, and the tables need every optimum")
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        bounds = pool.map(_bounds, [one.generate for one in runs], [one.instance_seed for one in runs], chunksize=25)
        results = list(map(Bounded, runs, bounds))
    by_jobs, by_dates = _cells(results, ("jobs",)), _cells(results, ("sdd", "tf"))
    return "\n\n".join(
        [
            f"`dp` proved all {len(runs):,} instances optimal.",
            "Table 1, ours with the printed value in brackets:",
            _table(("Jobs",), by_jobs, printed.BY_JOBS),
            "Table 2:",
            _table(("SDD", "TF"), by_dates, printed.BY_SDD_AND_TF),
            "Differences:",
            "\n".join(_differences(by_dates)),
            "Differences if the bound is first rounded up, and the gap is taken as a share of that bound:",
            "\n".join(_differences(_cells(results, ("sdd", "tf"), rounded=True))),
        ]
    )


def _bounds(settings: Mapping[str, Any], seed: int) -> list[float]:
    """The three programs over every job, as the paper states them, and then SO as `mip` states it."""
    problem = makebuy.generate("due-dates", settings, seed=seed)
    jobs = problem.tables["jobs"].take(np.argsort(problem.tables["jobs"]["due_date"], kind="stable"))
    times, dues, costs = (jobs[name] for name in ("processing_time", "due_date", "outsourcing_cost"))
    bounds = []
    for formulation in FORMULATIONS:
        outcome = mip.solve(build(formulation, times, dues, costs), relax=True)
        if outcome.objective is None:
            raise RuntimeError(f"the LP of {formulation} ended as {outcome.status} at {settings}, seed {seed}")
        bounds.append(outcome.objective)
    return [*bounds, lp_bound(problem, "so") if (times > dues).any() else bounds[0]]


def _cells(results: Sequence[Bounded], names: Sequence[str], rounded: bool = False) -> dict[tuple[float, ...], Cell]:
    cells = {}
    for key, mine in grouped(results, lambda one: tuple(one.run.generate[name] for name in names)).items():
        optima = np.array([[one.run.objective] for one in mine], float)
        bounds = np.array([one.bounds for one in mine])
        bounds = np.ceil(bounds - ROUNDING) if rounded else bounds
        excess = optima - bounds
        if (excess < -ROUNDING).any():
            raise SystemExit(f"an LP bound exceeds the optimum at {key}")
        gaps = 100 * excess.clip(0) / np.maximum(bounds if rounded else optima, 1)
        tight = ((excess <= ROUNDING) & (optima > 0)).sum(axis=0)
        cells[key] = Cell(gaps.mean(axis=0), gaps.std(axis=0) / np.sqrt(len(mine)), tight, int((optima == 0).sum()))
    return cells


def _table(names: Sequence[str], cells: Mapping[tuple[float, ...], Cell], paper: Printed) -> str:
    titles = FORMULATIONS.values()
    header = (*names, *(f"Gap, {title}" for title in titles), *(f"Tight, {title}" for title in titles))
    header += ("Cost 0", "Gap, SO after buying")
    rows = [
        (
            *key,
            *(f"{ours:.2f}% ({theirs:.2f}%)" for ours, theirs in zip(cell.gaps[:3], paper[key][:3], strict=True)),
            *(f"{ours} ({theirs})" for ours, theirs in zip(cell.tight[:3], paper[key][3:], strict=True)),
            cell.free,
            f"{cell.gaps[3]:.2f}%",
        )
        for key, cell in cells.items()
    ]
    return table(header, rows)


def _differences(cells: Mapping[tuple[float, ...], Cell]) -> list[str]:
    keys = list(cells)
    ours, errors, tight = (
        np.array([getattr(cells[key], name) for key in keys]) for name in ("gaps", "errors", "tight")
    )
    theirs = np.array([printed.BY_SDD_AND_TF[key[0], key[1]] for key in keys])
    lines = []
    for column, title in enumerate(FORMULATIONS.values()):
        apart = np.abs(ours[:, column] - theirs[:, column])
        # The paper's means are as uncertain as ours, and rounded to two decimals.
        alike = apart <= 3 * np.sqrt(2) * errors[:, column] + 0.005
        worst = apart.argmax()
        lines.append(
            f"- {title}: the mean gap is {ours[:, column].mean():.2f}% against {theirs[:, column].mean():.2f}% "
            f"printed. {alike.sum()} of {len(keys)} rows of Table 2 agree within three standard errors. "
            f"The furthest apart is SDD {keys[worst][0]}, TF {keys[worst][1]}: "
            f"{ours[worst, column]:.2f}% against {theirs[worst, column]:.2f}%. "
            f"The bound is tight on {tight[:, column].sum()} instances against {theirs[:, 3 + column].sum():.0f}."
        )
    return lines
