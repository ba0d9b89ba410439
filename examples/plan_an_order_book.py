"""Plan an order book that is held in memory, check a plan of your own against it, and write a report.

It prints:

    optimal: buy Shaft, Cover for 1,710.75
    Buying the Frame instead costs 2,999.99
"""

import makebuy

jobs = ["Flange", "Housing", "Shaft", "Frame", "Cover"]
orders = {
    "job": jobs,
    "processing_time": [12.5, 20, 7.25, 30, 16],
    "due_date": ["2026-03-05", "2026-03-09", "2026-03-04", "2026-03-11", "2026-03-11"],
    "outsourcing_cost": [1250.50, 2400, 610.75, 2999.99, 1100],
}
problem = makebuy.load(orders, settings={"start": "2026-03-02", "hours_per_day": 8})

result = makebuy.solve(problem)
assert result.objective is not None
bought = [row["job"] for row in result.plan["jobs"] if row["source"] == "buy"]
print(f"{result.status}: buy {', '.join(bought)} for {makebuy.format_number(result.objective)}")

sources = ["buy" if job == "Frame" else "make" for job in jobs]
mine = makebuy.check(problem, {"jobs": {"job": jobs, "source": sources}})
if mine.feasible:
    print(f"Buying the Frame instead costs {makebuy.format_number(mine.objective)}")

makebuy.save(result, "plan.html", problem)
