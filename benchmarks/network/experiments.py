"""The paper's experiments on production costs and on demands, beside its printed gains."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from benchmarks.figures import Setup, table
from benchmarks.network.campaigns import campaign, runs_of
from benchmarks.network.quality import DEFAULT
from benchmarks.runs import grouped, result_of
from makebuy.bench import Run

# The gain in total profit over the separate problem: Tables 7 to 9, and Tables 10 and 11.
PRINTED_BY_PRODUCTION = {"low": 0.4986, "medium": 0.6828, "high": 0.9912}
PRINTED_BY_DEMAND = {"low": 1.1594, "high": 0.6218}
HEADER = [
    "Paper's gain",
    "`ga`'s gain",
    "Default solver's gain",
    "In money",
    "Outsourcers' gain",
    "Subcontractors' gain",
    "Units bought",
    "Firms that trade",
]


def production(setup: Setup) -> str:
    """Repeat the experiment on the outsourcers' production costs."""
    figures, runs = _experiment("production", "Outsourcers' production cost", PRINTED_BY_PRODUCTION, setup)
    gains, units = [_gain(group) for group in runs], [_units(group) for group in runs]
    findings = [
        _finding("Dearer production raises the percentage gain", _rising(gains)),
        _finding("Dearer production makes outsourcers buy more", _rising(units)),
    ]
    return "\n".join([figures, "", *findings])


def demand(setup: Setup) -> str:
    """Repeat the experiment on the subcontractors' own demand."""
    figures, runs = _experiment("demand", "Subcontractors' own demand", PRINTED_BY_DEMAND, setup)
    gains, theirs = [_gain(group) for group in runs], [_gain(group, "subcontractor") for group in runs]
    findings = [
        _finding("Busier subcontractors lower the network's gain", _rising(gains[::-1])),
        _finding("Busier subcontractors gain less themselves", _rising(theirs[::-1])),
    ]
    return "\n".join([figures, "", *findings])


def _experiment(name: str, title: str, printed: Mapping[str, float], setup: Setup) -> tuple[str, list[list[Run]]]:
    """Return the table, and the default solver's runs at each grade from low to high."""
    runs = campaign(name, setup)
    ours = grouped(runs_of(DEFAULT, runs), lambda run: str(run.generate[name]))
    genetic = grouped(runs_of("ga", runs), lambda run: str(run.generate[name]))
    grades = ["low", "medium", "high"]
    rows = [
        [
            grade,
            f"{printed[grade]:.0%}" if grade in printed else "",
            f"{_gain(genetic[grade]):.0%}",
            f"{_gain(ours[grade]):.0%}",
            f"{_money(ours[grade]):,.0f}",
            f"{_gain(ours[grade], 'outsourcer'):.0%}",
            f"{_gain(ours[grade], 'subcontractor'):.0%}",
            f"{_units(ours[grade]):,.0f}",
            f"{(_column(ours[grade], 'units_traded') > 0).mean():.0%}",
        ]
        for grade in grades
    ]
    return table([title, *HEADER], rows), [ours[grade] for grade in grades]


def _column(runs: list[Run], name: str) -> np.ndarray:
    return np.concatenate([result_of(run).details["firms"][name] for run in runs])


def _gain(runs: list[Run], role: str = "") -> float:
    """Return the gain over the reference plan, for the firms of all these runs taken together."""
    chosen = _column(runs, "role") == role if role else slice(None)
    profit, reference = (_column(runs, name)[chosen].sum() for name in ("profit", "reference_profit"))
    return float((profit - reference) / abs(reference))


def _money(runs: list[Run]) -> float:
    return float((_column(runs, "profit") - _column(runs, "reference_profit")).sum()) / len(runs)


def _units(runs: list[Run]) -> float:
    return sum(result_of(run).metrics["units_delivered"] for run in runs) / len(runs)


def _rising(values: list[float]) -> bool:
    return all(low < high for low, high in pairwise(values))


def _finding(claim: str, holds: bool) -> str:
    return f"- {claim}: **{'holds' if holds else 'does not hold'}**."
