"""The simulator and the default solver against a closed form, and against given estimates."""

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.hedging.campaigns import case, cost, whole
from benchmarks.hedging.references import GIVEN_ESTIMATES, BieleckiKumar
from makebuy_hedging.plant.policy import DECISIONS

KINDS = ("brand", "generic")


def closed_form(setup: Setup) -> str:
    """Compare the evaluator and the default solver with Bielecki and Kumar's optimum."""
    plant = BieleckiKumar()
    best = plant.threshold(plant.holding_cost / (plant.holding_cost + plant.backlog_cost))
    problem = plant.problem(service_level=0)
    priced = makebuy.check(problem, {"policy": {"policy": ["regular"], "brand_threshold": [best]}})
    result = makebuy.solve(problem)
    service, error = priced.metrics["brand_service"], priced.metrics["brand_service_half_width"]
    rows = [
        ("Optimal threshold", f"{best:.2f}", "–", f"{result.plan['policy'][0]['brand_threshold']:.2f}"),
        (
            "Cost a day",
            f"{plant.cost(best):.2f}",
            f"{priced.objective:.2f} ± {priced.metrics['cost_half_width']:.2f}",
            f"{cost(result):.2f}",
        ),
        (
            "Service",
            f"{1 - plant.out_of_stock(best):.3%}",
            f"{service:.3%} ± {error:.3%}",
            f"{result.metrics['brand_service']:.3%}",
        ),
    ]
    return table(("", "Closed form", "`check` at that threshold", "`quantile`"), rows)


def reference(setup: Setup) -> str:
    """Compare the evaluator with the given estimates for the paper's policies."""
    rows = []
    for known in GIVEN_ESTIMATES:
        figures = {name: [value] for name, value in zip(DECISIONS[known.policy], known.figures, strict=True)}
        found = makebuy.check(case(known.case), {"policy": {"policy": [known.policy], **figures}})
        metrics = found.metrics
        stocks = [f"{whole(metrics[f'{kind}_stock'])} ({x:,})" for kind, x in zip(KINDS, known.stocks, strict=True)]
        services = [
            f"{100 * metrics[f'{kind}_service']:.2f} ({x:.2f})" for kind, x in zip(KINDS, known.services, strict=True)
        ]
        priced = f"{whole(found.objective)} ± {whole(metrics['cost_half_width'])} ({known.cost:,})"
        rows.append((known.case, f"{known.policy} {' / '.join(map(whole, known.figures))}", *stocks, *services, priced))
    header = ("Plant", "Policy", "Brand stock", "Generic stock", "Brand service, %", "Generic service, %", "Cost a day")
    return table(header, rows)
