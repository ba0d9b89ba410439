"""The factor levels that a user gives to `rsm`."""

from __future__ import annotations

import re

from makebuy import InputError, format_names
from makebuy_hedging.plant.distributions import LARGEST
from makebuy_hedging.plant.policy import GENERAL, SYMBOLS
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.solvers.response_surfaces.region import SHARE, Levels, factors_of
from makebuy_hedging.thresholds.space import DecisionSpace

FACTORS = {symbol.lower(): factor for factor, symbol in SYMBOLS.items()}
NUMBER = r"\d+(?:\.\d+)?"


def read_levels(text: str, problem: HedgingProblem) -> Levels:
    """Read a text such as ``Z1=2000:18000 Z2=17000:30000``, or raise InputError."""
    spaces = [DecisionSpace(problem, name) for name in problem.policies]
    known = list(dict.fromkeys(factor for space in spaces for factor in factors_of(space)))
    levels: dict[str, tuple[float, float]] = {}
    for piece in re.findall(r"[^\s;]+", text):
        parts = re.fullmatch(rf"(\w+)=({NUMBER}):({NUMBER}),?", piece)
        if parts is None:
            raise InputError(f"option levels: expected FACTOR=LOW:HIGH, such as Z1=2000:18000, found {piece!r}")
        factor = FACTORS.get(parts[1].lower(), parts[1])
        low, high = float(parts[2]), float(parts[3])
        most = 1 if factor == SHARE else LARGEST
        if factor not in known:
            hint = (
                f"; the {GENERAL} policy varies {SHARE} for it" if factor == "reorder_point" and SHARE in known else ""
            )
            raise InputError(f"option levels: {parts[1]} is not among the factors here, {format_names(known)}{hint}")
        if factor in levels:
            raise InputError(f"option levels: {factor} is given twice")
        if not low < high <= most:
            raise InputError(f"option levels: expected a low level below a high one of at most {most:g} in {piece!r}")
        levels[factor] = low, high
    return levels
