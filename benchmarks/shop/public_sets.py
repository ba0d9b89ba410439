"""The five public sets: their files, their halves and samples, and how a cost compares with the published value."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.runs import measured
from makebuy.bench import Run

ROUNDING = 1e-6


class PublicSet(NamedTuple):
    """One set, in its own folder of the data."""

    title: str
    folder: str
    format: str
    pattern: str
    references: str
    by_total: bool
    """Whether its literature compares total costs, which it does where single optima are 0 or near it."""

    def files(self, data: Path) -> list[Path]:
        """Return its instances' files in the order of their numbers, or end the program if there are none."""
        paths = [path for path in (data / self.folder).glob(self.pattern) if path.name != self.references]
        if not paths:
            raise SystemExit(f"there is no {data / self.folder}; give the folder of public benchmark sets with --data")
        return sorted(paths, key=lambda path: re.sub(r"\d+", lambda number: number[0].zfill(4), path.stem))

    def is_held_out(self, name: str) -> bool:
        """Return whether an instance is in the half that played no part in choosing the solver's constants."""
        if self.format == "masclib":
            return name.endswith("a")
        return int(re.findall(r"\d+", name)[-1]) % 2 == 0

    def published(self, data: Path) -> dict[str, float]:
        """Return each instance's value as it is published, which for order acceptance is a profit."""
        with (data / self.folder / self.references).open(encoding="utf-8") as file:
            rows = list(csv.reader(file))[1:]
        return {row[0].removesuffix(".instance"): float(row[-1]) for row in rows if row}


SETS = (
    PublicSet("MaScLib", "masclib", "masclib", "*.csv", "best-known.txt", by_total=False),
    PublicSet("Order acceptance", "oas", "oas", "*.txt", "best-known.csv", by_total=False),
    PublicSet("Cicirello", "wtsds", "wtsds", "*.instance", "best-known.csv", by_total=True),
    PublicSet("Job shop, tardiness", "jobshop-tardiness", "jobshop", "*.txt", "best-known.csv", by_total=True),
    PublicSet("Flexible job shop", "fjsp", "fjsp", "*.txt", "best-known.csv", by_total=False),
)


class Outcome(NamedTuple):
    """A run beside its instance's published value."""

    name: str
    run: Run
    published: float

    @property
    def excess(self) -> float:
        """By how much the plan is worse than the published value; negative if it is better."""
        if self.run.best_known is None:
            raise SystemExit(f"{self.run.instance} has no published value")
        difference = measured(self.run, "objective") - self.run.best_known
        return difference if abs(difference) > ROUNDING else 0.0


def mean_excess(public_set: PublicSet, outcomes: Sequence[Outcome]) -> float:
    """Return the share by which these runs are above the published values: in total, or on average."""
    if public_set.by_total:
        return sum(outcome.excess for outcome in outcomes) / (sum(outcome.published for outcome in outcomes) or 1)
    return fmean(outcome.excess / outcome.published for outcome in outcomes)
