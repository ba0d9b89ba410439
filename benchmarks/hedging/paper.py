"""The paper's Tables 4 to 7 and its curve of cost against service, beside what it prints."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.hedging import printed
from benchmarks.hedging.campaigns import QUICK_HORIZON, case, cost, run, suite, whole
from benchmarks.runs import result_of
from makebuy import Problem, Result
from makebuy_hedging.plant.policy import FIGURES, GENERAL, REGULAR, TRIGGERED, URGENT, Policy

SYMBOLS = ("Z1", "Z2", "U", "S", "Q")
STORAGE_COSTS = ("storage_base", "storage_step_cost")


def optimised_policies(setup: Setup) -> str:
    """Regenerate Table 4, the optimised policies."""
    rows = [(name, *row) for name in (URGENT, REGULAR, GENERAL) for row in _optima(name, setup)]
    return table(("Policy", "Source", *SYMBOLS, "Brand service", "Generic service", "Cost a day"), rows)


def against_dror(setup: Setup) -> str:
    """Regenerate Table 6, the comparison with Dror's policy."""
    rows = [("Dror's figures", *row) for row in _repriced(printed.DROR, printed.DROR_COST, ("99.99%", "99.83%"))]
    rows += [(name, *row) for name in (TRIGGERED, REGULAR) for row in _optima(name, setup)]
    header = ("Policy", "Source", *SYMBOLS, "Brand service", "Generic service", "Cost a day")
    return table(header[:5] + header[7:], [row[:5] + row[7:] for row in rows])


def given_levels(setup: Setup) -> str:
    """Run Table 3's design, and set its optimum and its surfaces of service beside the printed ones."""
    plant = _plant(setup).replace(settings={"policy": TRIGGERED})
    options = {"levels": printed.LEVELS, "iterations": 1}
    result = makebuy.solve(plant, "rsm", options=options, time_limit=None, threads=1)
    fitted = {(row["response"], row["term"]): row["coefficient"] for row in result.details["coefficients"]}
    theirs, _ = printed.OPTIMA[TRIGGERED]
    rows = []
    for kind, surface in printed.SERVICE_SURFACES.items():
        factor = f"{kind}_threshold"
        terms = ("constant", factor, f"{factor} × {factor}")
        ours = [100 * fitted.get((f"{kind}_service", term), 0.0) for term in terms]
        chosen = result.plan["policy"][0][factor]
        for source, polynomial, threshold in (("printed", surface, getattr(theirs, factor)), ("`rsm`", ours, chosen)):
            rows.append((kind, source, *(f"{value:.4g}".replace("-", "−") for value in polynomial), whole(threshold)))
    return table(("Service of", "Source", "Constant", "× Z", "× Z²", "Z chosen"), rows)


def dror_rule(setup: Setup) -> str:
    """Set the solver `dror` beside the stocks that the paper reports for Dror's heuristic."""
    plant = _plant(setup)
    ours = makebuy.solve(plant, "dror", time_limit=None, threads=1).plan["policy"]
    policies = {"Dror's figures": makebuy.Table(printed.DROR.columns()), "`dror`": ours}
    rows = []
    for name, policy in policies.items():
        found = makebuy.check(plant, {"policy": policy})
        rows.append((name, *_figures(policy[0])[:2], *_services(found.metrics), whole(found.objective)))
    return table(("Source", *SYMBOLS[:2], "Brand service", "Generic service", "Cost a day"), rows)


def break_even_prices(setup: Setup) -> str:
    """Regenerate Figure 6, for the printed policies and for ours. A policy's cost is linear in the urgent price."""
    plant = _plant(setup)
    price = plant.settings["urgent_cost"]
    result = makebuy.solve(plant, options={"iterations": 2 if setup.quick else 50}, time_limit=None, threads=1)
    sections = {section.name: section.table for section in makebuy.explain(plant, result, time_limit=None).sections}
    ours = {row["policy"]: row["break_even_urgent_cost"] for row in sections["urgent_prices"] or ()}
    checked = {name: makebuy.check(plant, policy.plan()) for name, (policy, _) in printed.OPTIMA.items()}
    rows = []
    for name in (GENERAL, URGENT, TRIGGERED):
        saving = checked[REGULAR].objective - checked[name].objective
        units = checked[name].parts["urgent"] / price
        theirs = f"{price + saving / units:.1f}" if price * units + saving > 0 else "never"
        rows.append((name, printed.BREAK_EVEN_PRICES.get(name, "–"), theirs, f"{ours[name]:.1f}"))
    return table(("Policy", "Printed", "The printed policies, by `check`", "`quantile`'s policies, by `explain`"), rows)


def differences(setup: Setup) -> str:
    """Regenerate Table 5, the intervals for differences in cost."""
    results = _comparisons(setup)
    pairs = [*printed.DIFFERENCES, (REGULAR, TRIGGERED), (GENERAL, TRIGGERED)]
    rows = [
        (
            " − ".join(pair),
            _interval(*printed.DIFFERENCES[pair]) if pair in printed.DIFFERENCES else "–",
            *(_difference(result, *pair) for result in results.values()),
        )
        for pair in pairs
    ]
    return table(("Difference", "Printed", *(f"`{solver}`, {name}" for name, solver in results)), rows)


def sensitivity(setup: Setup) -> str:
    """Regenerate Table 7, the sensitivity to the costs."""
    variations = printed.VARIATIONS[:: 4 if setup.quick else 1]
    plants = {f"case-{number}": _varied(variation) for number, variation in enumerate(variations)}
    names = (REGULAR, TRIGGERED)
    grid = {"policy": names, **({"horizon": QUICK_HORIZON} if setup.quick else {})}
    runs = run({"solvers": ["quantile"], "instances": [{"problems": plants, "settings": grid}]}, setup)
    regulars, triggereds = ([result_of(one) for one in runs if one.settings["policy"] == name] for name in names)
    rows = []
    for theirs, plant, regular, triggered in zip(variations, plants.values(), regulars, triggereds, strict=True):
        row, dror = regular.plan["policy"][0], makebuy.check(plant, printed.DROR.plan()).objective
        pairs = (
            (row["regular_rate"], theirs.regular_rate),
            (row["generic_threshold"], theirs.generic_threshold),
            (cost(regular), theirs.regular),
            (cost(triggered), theirs.triggered),
            (dror, theirs.dror),
        )
        rows.append(
            (
                f"{theirs.changed} {theirs.value:g}" if theirs.changed else "nothing",
                f"{regular.metrics['utilisation']:.1%} ({theirs.utilisation:.1%})",
                *(f"{whole(ours)} ({whole(paper)})" for ours, paper in pairs),
                f"{1 - cost(regular) / dror:.1%} ({1 - theirs.regular / theirs.dror:.1%})",
            )
        )
    header = ("Changed", "Utilisation", "U", "Z2", "regular", "failure-triggered", "Dror's", "regular saves on Dror's")
    return table(header, rows)


def service_curve(setup: Setup) -> str:
    """Regenerate Figures 7 to 10, the regular policy against the service level."""
    runs = run(suite("service-curve", setup), setup)
    free, limited = ([one for one in runs if one.group == group] for group in ("free", "limited"))
    rows = []
    for one, other in zip(free, limited, strict=True):
        level, result, capped = one.settings["service_level"], result_of(one), result_of(other)
        rows.append(
            (
                f"{100 * level:g}%",
                whole(printed.brand_threshold(level)),
                *_figures(result.plan["policy"][0])[:3],
                whole(cost(result)),
                whole(capped.plan["policy"][0]["generic_threshold"]),
                whole(cost(capped)),
            )
        )
    limit = f"with U ≤ {printed.LIMITED_RATE:,}"
    return table(("Service", "Z1 by equation 27", *SYMBOLS[:3], "Cost a day", f"Z2 {limit}", f"Cost {limit}"), rows)


def _plant(setup: Setup) -> Problem:
    return case("published").replace(settings={"horizon": QUICK_HORIZON} if setup.quick else {})


def _comparisons(setup: Setup) -> dict[tuple[str, str], Result]:
    """By version of the plant and solver."""
    return {(one.group, one.label): result_of(one) for one in run(suite("policies", setup), setup)}


def _optima(name: str, setup: Setup) -> Iterator[tuple[str, ...]]:
    yield from _repriced(*printed.OPTIMA[name], ("99.5%", "99.5%"))
    for (version, solver), result in _comparisons(setup).items():
        (row,) = (row for row in result.details["comparison"] if row["policy"] == name)
        yield (f"`{solver}`, {version}", *_figures(row), *_services(row), whole(row["cost"]))


def _repriced(policy: Policy, printed_cost: float, services: tuple[str, str]) -> Iterator[tuple[str, ...]]:
    figures = _figures(makebuy.Table(policy.columns())[0])
    yield ("printed", *figures, *services, whole(printed_cost))
    for version in ("published", "stated"):
        found = makebuy.check(case(version), policy.plan())
        yield (f"`check`, {version}", *figures, *_services(found.metrics), whole(found.objective))


def _figures(row: Mapping[str, Any]) -> list[str]:
    return [whole(row[figure]) for figure in FIGURES]


def _services(row: Mapping[str, Any]) -> list[str]:
    return [f"{row[f'{kind}_service']:.2%}" for kind in ("brand", "generic")]


def _difference(result: Result, first: str, second: str) -> str:
    rows = {(row["policy"], row["against"]): row for row in result.details["differences"]}
    if (first, second) in rows:
        return _interval(rows[first, second]["low"], rows[first, second]["high"])
    return _interval(-rows[second, first]["high"], -rows[second, first]["low"])


def _interval(low: float, high: float) -> str:
    return f"{round(low):,} to {round(high):,}".replace("-", "−")


def _varied(variation: printed.Variation) -> Problem:
    plant, value = case("published"), variation.value
    products, facilities = plant.tables["products"], plant.tables["facilities"]
    match variation.changed.split():
        case []:
            return plant
        case ["storage", _]:
            return plant.replace(settings={name: value * plant.settings[name] for name in STORAGE_COSTS})
        case [kind, column]:
            changed = np.where(products["kind"] == kind, value, products[column])
            return plant.replace(tables={"products": {**products.columns, column: changed}})
    if variation.changed in facilities:
        return plant.replace(
            tables={"facilities": {**facilities.columns, variation.changed: [value] * len(facilities)}}
        )
    return plant.replace(settings={variation.changed: value})
