"""The tables that the paper takes from its statistics package."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from makebuy import Context
from makebuy_hedging.solvers.experiments.region import Region
from makebuy_hedging.solvers.experiments.surfaces import Surface, Term

RESPONSES = ("cost", "brand_service", "generic_service")


class Report:
    """The statistics of each policy's screening and of its last design, as tables of the result."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.rows: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def add(self, region: Region, design: str, surfaces: Sequence[Surface]) -> None:
        def named(term: Term | str) -> str:
            return (
                term if isinstance(term, str) else " × ".join(region.factors[factor] for factor in term) or "constant"
            )

        study = {"policy": region.space.name, "design": design}
        for factor, centre, half in zip(region.factors, *region.scale(), strict=True):
            levels = {"low": centre - half, "centre": centre, "high": centre + half}
            self.rows["factors"].append({**study, "factor": factor, **levels})
        for response, surface in zip(RESPONSES, surfaces, strict=True):
            fitted = {**study, "response": response}
            quality = {"r_squared": surface.r_squared, "adjusted_r_squared": surface.adjusted_r_squared}
            self.rows["fit"].append({**fitted, **quality})
            self.rows["anova"] += [{**fitted, **vars(source), "term": named(source.term)} for source in surface.anova]
            self.rows["coefficients"] += [
                {**fitted, "term": named(term), "coefficient": value}
                for term, value in surface.coefficients(*region.scale()).items()
            ]
        for name, rows in self.rows.items():
            self.context.detail(name, {column: [row[column] for row in rows] for column in rows[0]})
