"""Arranges a store's runs into sets that can be compared."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from makebuy.bench._entries import fingerprint
from makebuy.bench._report.statistics import gap_to_best, primal_integral, seconds_to_best
from makebuy.bench._run import Run
from makebuy.bench._store import StoredRun


class Score(NamedTuple):
    """A run, and what it is measured against.

    Attributes:
        run: The run.
        best: The best objective that anyone has for its instance.
        horizon: The longest time limit of any run on that instance, where a run without one counts with its time.
        target: The gap to the best known that counts as good enough.
    """

    run: Run
    best: float | None
    horizon: float
    target: float

    @property
    def gap(self) -> float | None:
        """The gap to the best known; None without a plan."""
        result = self.run.result
        if result is None or result.objective is None or self.best is None:
            return None
        return gap_to_best(result.objective, self.best, result.sense)

    @property
    def seconds(self) -> float | None:
        """A failed run is charged its time limit, so that crashing is never the fast way."""
        return self.run.time_limit if self.run.result is None else self.run.result.seconds

    @property
    def seconds_to_best(self) -> float:
        """When the run first matched the best known; infinite if it never did."""
        return self._seconds_to(0.0)

    @property
    def seconds_to_target(self) -> float:
        """When the run first came within the target of the best known; infinite if it never did."""
        return self._seconds_to(self.target)

    def _seconds_to(self, gap: float) -> float:
        if self.run.result is None or self.best is None:
            return math.inf
        return seconds_to_best(self.run.result, self.best, gap)

    @property
    def primal_integral(self) -> float | None:
        """The primal integral up to the instance's horizon; None if nobody has a plan."""
        return None if self.best is None else primal_integral(self.run.result, self.best, self.horizon)

    @property
    def seconds_to_proof(self) -> float:
        """When the run proved its answer; infinite if it never did."""
        result = self.run.result
        return result.seconds if result is not None and result.status in ("optimal", "infeasible") else math.inf


@dataclass(frozen=True)
class Comparison:
    """The runs on one model's instances, or on one group of them."""

    title: str
    scores: Mapping[str, Sequence[Score]]
    """By solver label."""

    @property
    def target(self) -> float:
        """The gap to the best known that counts as good enough, which is the same for every score."""
        return next(iter(self.scores.values()))[0].target

    def shared(self) -> dict[str, list[Score]]:
        """Only the instances and seeds that every solver has run, in the same order for each."""
        cases = [{(s.run.instance, s.run.seed): s for s in scores} for scores in self.scores.values()]
        common = [case for case in cases[0] if all(case in others for others in cases)]
        return {label: [mine[case] for case in common] for label, mine in zip(self.scores, cases, strict=True)}


def score_runs(stored: Sequence[StoredRun], target: float) -> list[Score]:
    """Every run with its instance's best known: the suite's value or the best in the store, whichever is better."""
    best: dict[str, float] = {}
    horizons: dict[str, float] = defaultdict(float)
    for run, key, _ in stored:
        allowed = run.seconds if run.time_limit is None else run.time_limit
        horizons[key] = max(horizons[key], allowed or 0.0)
        if run.result is not None and run.objective is not None:
            known = [value for value in (run.objective, run.best_known, best.get(key)) if value is not None]
            best[key] = min(known) if run.result.sense == "min" else max(known)
    names = _instance_names(stored)
    keys = {id(one.configuration): one.configuration for one in stored}
    labels = dict(zip(keys, _labels(list(keys.values())), strict=True))
    return [
        Score(
            run=replace(run, instance=names[key], label=labels[id(configuration)]),
            best=best.get(key, run.best_known),
            horizon=horizons[key],
            target=target,
        )
        for run, key, configuration in stored
    ]


def compare(scores: Iterable[Score]) -> list[Comparison]:
    """Sort scores into a comparison for each model and group."""
    sets: dict[str, dict[str, list[Score]]] = defaultdict(lambda: defaultdict(list))
    for score in scores:
        run = score.run
        sets[f"{run.model}: {run.group}" if run.group else run.model][run.label].append(score)
    return [Comparison(title, dict(by_label)) for title, by_label in sets.items()]


def _instance_names(stored: Sequence[StoredRun]) -> dict[str, str]:
    """By key. A file that was edited between campaigns is two instances of one name, so the later get a number."""
    seen: Counter[str] = Counter()
    names: dict[str, str] = {}
    for run, key, _ in stored:
        if key not in names:
            seen[run.instance] += 1
            names[key] = run.instance if seen[run.instance] == 1 else f"{run.instance} (version {seen[run.instance]})"
    return names


def _labels(configurations: Sequence[Mapping[str, Any]]) -> list[str]:
    """Label each configuration. Where an edited suite has reused a label, it is followed by what sets it apart."""
    flattened = [_flattened(configuration) for configuration in configurations]
    labels = []
    for entry in flattened:
        namesakes = [other for other in flattened if other["label"] == entry["label"]]
        marks = []
        for key in dict.fromkeys(key for other in namesakes for key in other):
            values = {fingerprint(other.get(key)) for other in namesakes}
            if len(values) > 1:
                marks.append(f"{key.removeprefix('options.')}={_short(entry.get(key, 'default'))}")
        labels.append(f"{entry['label']} ({', '.join(marks)})" if marks else str(entry["label"]))
    return labels


def _flattened(configuration: Mapping[str, Any]) -> dict[str, Any]:
    limits = {key: value for key, value in configuration.items() if key != "options"}
    return limits | {f"options.{name}": value for name, value in configuration["options"].items()}


def _short(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
