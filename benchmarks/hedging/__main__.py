"""Measures the figures of docs/benchmarks/hedging.md."""

from benchmarks import figures
from benchmarks.hedging import accuracy, logs, paper, quality, speed

if __name__ == "__main__":
    figures.main(
        {
            "hedging-closed-form": accuracy.closed_form,
            "hedging-reference": accuracy.reference,
            "hedging-fit": logs.coverage,
            "hedging-real-log": logs.real_log,
            "hedging-speed": speed.against_simpy,
            "hedging-sizes": speed.sizes,
            "hedging-memory": speed.memory,
            "hedging-seeds": quality.over_seeds,
            "hedging-rsm": quality.against_rsm,
            "hedging-table-3": paper.given_levels,
            "hedging-dror": paper.dror_rule,
            "hedging-figure-6": paper.break_even_prices,
            "hedging-table-4": paper.optimised_policies,
            "hedging-table-5": paper.differences,
            "hedging-table-6": paper.against_dror,
            "hedging-table-7": paper.sensitivity,
            "hedging-curve": paper.service_curve,
        }
    )
