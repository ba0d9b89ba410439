"""Run a small benchmark campaign. Run it again, and it finds every run in the store runs.db and makes none.

It prints:

    dp: mean cost 109.0, 5 of 5 proven optimal
    ga: mean cost 176.0, 0 of 5 proven optimal
"""

from statistics import fmean

from makebuy.bench import run_suite

suite = {
    "solvers": ["dp", {"name": "ga", "options": {"iterations": 20}}],
    "instances": [{"model": "due-dates", "count": 5, "generate": {"jobs": 60}}],
}
runs = run_suite(suite, "runs.db")
for label in ("dp", "ga"):
    own = [run for run in runs if run.label == label]
    costs = [run.objective for run in own if run.objective is not None]
    proven = sum(run.status == "optimal" for run in own)
    print(f"{label}: mean cost {fmean(costs):.1f}, {proven} of {len(own)} proven optimal")
