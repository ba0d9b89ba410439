"""The default solver's proven gaps."""

from statistics import fmean
from typing import NamedTuple

from benchmarks.batches.campaigns import campaign, measured
from benchmarks.figures import Setup, table, verdict

MEAN_GAP, WORST_GAP, BELOW_LP = 0.0025, 0.006, 0.001
LARGE_GAP, LARGE_MEGABYTES = 0.01, 1024


class Cell(NamedTuple):
    suppliers: int
    gap: float
    plan_over_lp: float
    bound_over_lp: float


def cells(setup: Setup) -> str:
    lps = {run.instance: measured(run, "bound") for run in campaign("pattern-lp", setup, jobs=2, quick_seconds=30)}
    every = [
        Cell(
            run.generate["suppliers"],
            measured(run, "gap"),
            measured(run, "objective") / lps[run.instance] - 1,
            measured(run, "bound") / lps[run.instance] - 1,
        )
        for run in campaign("cells", setup)
    ]
    sizes = sorted({cell.suppliers for cell in every})
    rows = [_row(str(size), [cell for cell in every if cell.suppliers == size]) for size in sizes]
    header = ("Suppliers", "Cells", "Mean gap", "Worst gap", "Plan above the LP", "Bound above the LP", "At least")
    gaps = [cell.gap for cell in every]
    verdicts = (
        verdict(
            f"a mean gap of at most {MEAN_GAP:.2%}, and none above {WORST_GAP:.1%}",
            fmean(gaps) <= MEAN_GAP and max(gaps) <= WORST_GAP,
        ),
        verdict(
            f"no bound more than {BELOW_LP:.1%} below the pattern LP's",
            all(cell.bound_over_lp >= -BELOW_LP for cell in every),
        ),
    )
    return "\n\n".join([table(header, [*rows, _row("All", every)]), *verdicts])


def _row(name: str, some: list[Cell]) -> tuple[object, ...]:
    _, gaps, plans, bounds = zip(*some, strict=True)
    shares = (fmean(gaps), max(gaps), fmean(plans), fmean(bounds), min(bounds))
    return (name, len(some), *(f"{share:.3%}" for share in shares))


def large(setup: Setup) -> str:
    (run,) = campaign("large", setup)
    gap, history = measured(run, "gap"), run.result.history if run.result else ()
    within = [f"{then.seconds:.1f} s" for then in history if then.gap is not None and then.gap <= LARGE_GAP]
    header = ("Suppliers × periods", "Time", "Proven gap", f"Within {LARGE_GAP:.0%} after", "Peak memory")
    size = "{suppliers} × {periods}".format_map(run.generate)
    row = (size, f"{run.seconds:.1f} s", f"{gap:.3%}", within[0] if within else "never", f"{run.peak_memory:.0f} MB")
    met = gap <= LARGE_GAP and run.peak_memory < LARGE_MEGABYTES
    return f"{table(header, [row])}\n\n{verdict(f'within {LARGE_GAP:.0%} in 60 s, under 1 GB', met)}"
