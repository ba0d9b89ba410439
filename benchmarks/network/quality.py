"""The default solver's proven gaps, beside the paper's genetic algorithm."""

from statistics import mean

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.network.campaigns import campaign, seconds_to
from benchmarks.runs import grouped, measured, result_of
from makebuy.bench import Run
from makebuy_network.accounts import profits_alone
from makebuy_network.problem import NetworkProblem

DEFAULT = "column-generation"
REPLICATIONS = 20
"""The runs of the genetic algorithm on each instance."""


def profit(run: Run) -> float:
    """Return a run's total profit."""
    return measured(run, "objective")


def totals(run: Run) -> list[str]:
    """Return the profit of the reference plan, each firm alone, and together."""
    problem = makebuy.generate("network", run.generate, seed=run.instance_seed or 0)
    assert isinstance(problem, NetworkProblem)
    alone = profits_alone(problem, result_of(run))
    assert alone is not None
    return [f"{total:,.0f}" for total in (problem.reference.profit.sum(), alone.sum(), profit(run))]


def sizes(setup: Setup) -> str:
    """Solve the paper's nine sizes with both solvers."""
    ours = campaign("sizes", setup, solvers=[DEFAULT])
    seeds = list(range(1, 3 if setup.quick else REPLICATIONS + 1))
    replications = campaign("sizes", setup, solvers=["ga"], seeds=seeds, keep_plans=False, warm_up=False)
    genetic = grouped(replications, lambda run: run.instance)
    rows, ahead = [], 0
    for run in ours:
        best = max(map(profit, genetic[run.instance]))
        ahead += profit(run) >= best
        rows.append(
            [
                f"{run.generate['outsourcers']} × {run.generate['subcontractors']}",
                run.generate["shortage"],
                *totals(run),
                f"{measured(run, 'gap'):.3%}",
                seconds_to(run, 0.002),
                f"{1 - best / profit(run):.1%}",
                f"{mean(measured(one, 'seconds') for one in genetic[run.instance]):.2f} s",
            ]
        )
    header = ["Outsourcers × subcontractors", "Shortage cost", "Reference", "Alone", "Together", "Proven gap"]
    header += ["Within 0.2% after", f"Best of {len(seeds)} `ga` runs, behind by", "One `ga` run"]
    worst = max(measured(run, "gap") for run in ours)
    claim = f"The largest gap is {worst:.3%}, and the default solver is at or above `ga` on {ahead} of {len(ours)}."
    return f"{table(header, rows)}\n\n{claim}"


def large(setup: Setup) -> str:
    """Solve a network far beyond the paper's sizes."""
    runs = {run.label: run for run in campaign("large", setup, jobs=1)}
    ours, bound = runs[DEFAULT], measured(runs[DEFAULT], "bound")
    rows = [
        [
            f"`{label}`",
            f"{profit(run):,.0f}",
            f"{(bound - profit(run)) / profit(run):.3%}",
            seconds_to(run, 0.01) if run is ours else "",
            f"{measured(run, 'seconds'):.1f} s",
            f"{run.peak_memory:,.0f} MB",
        ]
        for label, run in runs.items()
    ]
    header = ["Solver", "Profit", "Gap to the bound", "Within 1% after", "Ended after", "Peak memory"]
    return table(header, rows)


def quotes(setup: Setup) -> str:
    """Solve one network at quotes from far too low to far too high."""
    runs = campaign("quotes", setup)
    genetic = {run.instance: run for run in runs if run.label == "ga"}
    rows = [
        [
            f"{run.generate['quote']:g}",
            *totals(run),
            f"{result_of(run).metrics['units_delivered']:,.0f}",
            f"{measured(run, 'gap'):.3%}",
            f"{profit(genetic[run.instance]):,.0f}",
        ]
        for run in runs
        if run.label == DEFAULT
    ]
    return table(["Quote", "Reference", "Alone", "Together", "Units delivered", "Proven gap", "One `ga` run"], rows)
