"""The tables that the paper takes from its statistics package."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from makebuy import Context
from makebuy_hedging.plant.policy import RESPONSES
from makebuy_hedging.solvers.response_surfaces.region import Region
from makebuy_hedging.solvers.response_surfaces.surfaces import Surface, Term


class Report:
    """The statistics of each policy's screening and of its last design, as tables of the result."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.rows: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def add(self, region: Region, design: str, surfaces: Sequence[Surface]) -> None:
        """Add one design's factors, and the fit, ANOVA and coefficients of each response."""
        experiment = {"policy": region.space.name, "design": design}
        centres, half_ranges = region.scale()
        for factor, centre, half in zip(region.factors, centres, half_ranges, strict=True):
            levels = {"low": centre - half, "centre": centre, "high": centre + half}
            self.rows["factors"].append({**experiment, "factor": factor, **levels})

        for response, surface in zip(RESPONSES, surfaces, strict=True):
            fitted = {**experiment, "response": response}
            quality = {"r_squared": surface.r_squared, "adjusted_r_squared": surface.adjusted_r_squared}
            self.rows["fit"].append({**fitted, **quality})
            for source in surface.anova:
                self.rows["anova"].append({**fitted, **vars(source), "term": _name(source.term, region)})
            for term, value in surface.coefficients(centres, half_ranges).items():
                self.rows["coefficients"].append({**fitted, "term": _name(term, region), "coefficient": value})

        for name, rows in self.rows.items():
            columns = {column: [row[column] for row in rows] for column in rows[0]}
            self.context.detail(name, columns)


def _name(term: Term | str, region: Region) -> str:
    if isinstance(term, str):
        return term
    return " × ".join(region.factors[factor] for factor in term) or "constant"
