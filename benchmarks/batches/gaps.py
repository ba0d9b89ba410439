"""The default solver's proven gaps."""

from statistics import fmean
from typing import NamedTuple

from benchmarks.batches.campaigns import campaign
from benchmarks.figures import Setup, table
from benchmarks.runs import grouped, measured, result_of

# The large instance's table says when the gap first fell to this.
GOOD_GAP = 0.01


class Cell(NamedTuple):
    """One run's gap, and the shares by which its plan and its bound are above the pattern LP."""

    suppliers: int
    gap: float
    plan_over_lp: float
    bound_over_lp: float


def cells(setup: Setup) -> str:
    """Tabulate the gaps on the paper's cells, by the number of suppliers."""
    lp_runs = campaign("pattern-lp", setup, jobs=2, quick_seconds=30)
    lp_bound = {run.instance: measured(run, "bound") for run in lp_runs}
    all_cells = [
        Cell(
            suppliers=run.generate["suppliers"],
            gap=measured(run, "gap"),
            plan_over_lp=measured(run, "objective") / lp_bound[run.instance] - 1,
            bound_over_lp=measured(run, "bound") / lp_bound[run.instance] - 1,
        )
        for run in campaign("cells", setup)
    ]
    by_size = grouped(all_cells, lambda cell: cell.suppliers)
    rows = [_row(str(size), by_size[size]) for size in sorted(by_size)]
    header = ("Suppliers", "Cells", "Mean gap", "Worst gap", "Plan above the LP", "Bound above the LP", "At least")
    return table(header, [*rows, _row("All", all_cells)])


def _row(name: str, group: list[Cell]) -> tuple[object, ...]:
    gaps = [cell.gap for cell in group]
    plans = [cell.plan_over_lp for cell in group]
    bounds = [cell.bound_over_lp for cell in group]
    shares = (fmean(gaps), max(gaps), fmean(plans), fmean(bounds), min(bounds))
    return (name, len(group), *(f"{share:.3%}" for share in shares))


def one_second(setup: Setup) -> str:
    """Tabulate the gaps on the paper's cells after one second."""
    gaps = [measured(run, "gap") for run in campaign("one-second", setup)]
    return table(("Cells", "Mean gap", "Worst gap"), [(len(gaps), f"{fmean(gaps):.3%}", f"{max(gaps):.3%}")])


def hard(setup: Setup) -> str:
    """Tabulate the gaps with many products, and with very many suppliers."""
    size = "{suppliers:,} × {periods} × {products}"
    rows = []
    all_runs = campaign("hard", setup, quick_seconds=10)
    for name, runs in grouped(all_runs, lambda run: size.format_map(run.generate)).items():
        gaps = [measured(run, "gap") for run in runs]
        seconds = max(measured(run, "seconds") for run in runs)
        rows.append((name, len(runs), f"{fmean(gaps):.3%}", f"{max(gaps):.3%}", f"{seconds:.1f} s"))
    return table(("Suppliers × periods × products", "Instances", "Mean gap", "Worst gap", "Longest time"), rows)


def large(setup: Setup) -> str:
    """Tabulate the gap, the time and the memory on one large instance."""
    (run,) = campaign("large", setup)
    history = result_of(run).history
    good_at = [progress.seconds for progress in history if progress.gap is not None and progress.gap <= GOOD_GAP]
    header = ("Suppliers × periods", "Time", "Proven gap", f"Within {GOOD_GAP:.0%} after", "Peak memory")
    row = (
        "{suppliers} × {periods}".format_map(run.generate),
        f"{measured(run, 'seconds'):.1f} s",
        f"{measured(run, 'gap'):.3%}",
        f"{good_at[0]:.1f} s" if good_at else "never",
        f"{run.peak_memory:.0f} MB",
    )
    return table(header, [row])
