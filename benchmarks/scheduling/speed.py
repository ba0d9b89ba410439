"""`dp` against general solvers, on a million jobs, and on costs that follow the times."""

from collections.abc import Sequence
from statistics import geometric_mean

from benchmarks.figures import Setup, duration, table
from benchmarks.runs import grouped
from benchmarks.scheduling.campaigns import proven, run, seconds_to_proof, suite
from makebuy.bench import Run

MIP_PEERS = ("CBC", "HiGHS")


def against_peers(setup: Setup) -> str:
    """Compare the times to a proof."""
    by_size = grouped(run(suite("peers", setup, most_jobs=1000), "peers", setup), lambda one: one.generate["jobs"])
    labels = list(grouped(next(iter(by_size.values())), lambda one: one.label))
    rows, speed_ups, disputes = [], {}, 0
    for jobs, runs in by_size.items():
        by_solver = grouped(runs, lambda one: one.label)
        seconds, exact = _faster_peer(runs)
        speed_ups[jobs] = seconds / _mean_time(by_solver["dp"])
        ratio = f"{'' if exact else 'over '}{speed_ups[jobs]:,.0f}"
        rows.append((f"{jobs:,}", len(by_solver["dp"]), *(_cell(by_solver[label]) for label in labels), ratio))
        for same in grouped(runs, lambda one: one.instance).values():
            disputes += len({one.objective for one in same if one.status == "optimal"}) > 1
    header = ("Jobs", "Instances", *labels, "Faster of CBC and HiGHS ÷ dp")
    return f"{table(header, rows)}\n\nInstances on which two solvers proved different optima: {disputes}."


def million_jobs(setup: Setup) -> str:
    """Solve a million jobs over the whole range of due dates."""
    runs = run(suite("million", setup, most_jobs=20_000), "million", setup)
    by_span = grouped(runs, lambda one: one.generate["sdd"])
    header = ("SDD", *(f"TF {tf}" for tf in grouped(runs, lambda one: one.generate["tf"])))
    rows = [(sdd, *(f"{_cell([one])}, {one.peak_memory:.0f} MB" for one in mine)) for sdd, mine in by_span.items()]

    longest, memory = max(map(seconds_to_proof, runs)), max(one.peak_memory for one in runs)
    return (
        f"{table(header, rows)}\n\n{proven(runs)} of {len(runs)} instances of {runs[0].generate['jobs']:,} jobs are "
        f"proven optimal, in at most {duration(longest)} and {memory:.0f} MB."
    )


def correlated_costs(setup: Setup) -> str:
    """Solve large instances of short jobs whose costs are their time plus a constant."""
    runs = run(suite("correlated", setup, most_jobs=10_000), "correlated", setup)
    rows = [
        (
            f"{one.generate['jobs']:,}",
            one.generate["sdd"],
            one.generate["tf"],
            one.status,
            "–" if one.seconds is None else duration(one.seconds),
            "–" if one.gap is None else f"{100 * one.gap:.2g}%",
            f"{one.peak_memory:.0f} MB",
        )
        for one in runs
    ]
    return table(("Jobs", "SDD", "TF", "Status", "Time", "Proven gap", "Peak memory"), rows)


def _faster_peer(runs: Sequence[Run]) -> tuple[float, bool]:
    """Give the mean time of whichever of CBC and HiGHS is faster on each instance, and whether it always finished."""
    by_instance = grouped((one for one in runs if one.label in MIP_PEERS), lambda one: one.instance)
    winners = [min(same, key=seconds_to_proof) for same in by_instance.values()]
    return _mean_time(winners), proven(winners) == len(winners)


def _mean_time(runs: Sequence[Run]) -> float:
    return geometric_mean(map(seconds_to_proof, runs))


def _cell(runs: Sequence[Run]) -> str:
    if proven(runs) == len(runs):
        return duration(_mean_time(runs))
    if failures := {one.failure for one in runs if one.failure not in (None, "timeout")}:
        return f"failed ({', '.join(sorted(map(str, failures)))})"
    return f"over {duration(_mean_time(runs))} ({proven(runs)} of {len(runs)} proven)"
