"""See what longer workdays would save, and which decisions they would change.

It prints:

    8 hours a day: 1,710.75
    10 hours a day: 610.75
    12 hours a day: 0
    With hours_per_day = 10, make the Cover
    With hours_per_day = 12, make the Shaft
"""

import makebuy

orders = {
    "job": ["Flange", "Housing", "Shaft", "Frame", "Cover"],
    "processing_time": [12.5, 20, 7.25, 30, 16],
    "due_date": ["2026-03-05", "2026-03-09", "2026-03-04", "2026-03-11", "2026-03-11"],
    "outsourcing_cost": [1250.50, 2400, 610.75, 2999.99, 1100],
}
problem = makebuy.load(orders, settings={"start": "2026-03-02"})

sweep = makebuy.sweep(problem, {"hours_per_day": [8, 10, 12]})
for point in sweep.table:
    print(f"{point['hours_per_day']:g} hours a day: {makebuy.format_number(point['objective'])}")
for change in sweep.changes:
    print(f"With {change['point']}, {change['after']} the {change['item']}")
