"""The rules for a model."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from makebuy._input import generate, load
from makebuy._interfaces.evaluator import Evaluation
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.summary import Summary
from makebuy._output import save
from makebuy._schema.errors import InputError
from makebuy._schema.table import Table
from makebuy._solving.solve import check
from makebuy.testing._evidence import ConformanceError, better, close, default_result, require, sample_vectors

STRANGER = "no such name"


@dataclass(frozen=True)
class Trial:
    """A problem on which a model is checked."""

    problem: Problem

    @property
    def result(self) -> Result:
        """The default solver's result, which must have a plan."""
        result = default_result(self.problem)
        require(result.plan, f"the default solver found no plan, and ended as {result.status}")
        return result


def evaluation(trial: Trial) -> None:
    """A plan as the evaluator completed it is still valid, and still worth the sum of its parts."""
    _require_same_worth(trial.result, check(trial.problem, trial.result), "when it is evaluated again")
    total = sum(trial.result.parts.values())
    require(close(total, trial.result.objective or 0.0), f"the parts add up to {total}, not {trial.result.objective}")


def instance_files(trial: Trial) -> None:
    """An instance is the same after it has been saved and read, in every format."""
    problem = trial.problem
    with tempfile.TemporaryDirectory() as folder:
        for name in ("instance.json", "instance.toml", "instance.xlsx", "folder"):
            save(problem, path := Path(folder) / name)
            require(load(path, problem.model).digest == problem.digest, f"the instance read from {name} differs")


def plan_files(trial: Trial) -> None:
    """A plan is worth the same after it has been saved and read, in every format."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("plan.json", "plan.xlsx", "plan.csv"):
            save(trial.result, path := Path(folder) / name)
            _require_same_worth(trial.result, check(trial.problem, path), f"when it is read from {name}")


def fitness(trial: Trial) -> None:
    """The encoding's fitness agrees with the evaluator, in any order and on any number of threads."""
    problem, model = trial.problem, trial.problem.model
    if model.encoding is None:
        return
    evaluator = model.evaluator(problem)
    encoding = evaluator.encoding
    vectors = sample_vectors(encoding.size, 4 if model.noisy else 24)
    scores = encoding.fitness(vectors)
    require(np.shape(scores) == (len(vectors),), f"{len(vectors)} vectors gave fitness of shape {np.shape(scores)}")
    valid, invalid = [], []
    for vector, score in zip(vectors, scores.tolist(), strict=True):
        judged = evaluator.evaluate(encoding.decode(vector))
        if judged.feasible:
            valid.append(score)
            complaint = f"a vector has the fitness {score}, but its plan the objective {judged.objective}"
            require(np.isfinite(score) and close(score, judged.objective, encoding.tolerance), complaint)
        elif not model.noisy:
            invalid.append(score)
    sign = 1 if model.sense == "min" else -1
    ordered = all(sign * good < sign * bad for good in valid for bad in invalid)
    require(ordered, "a plan that breaks a rule has a fitness no worse than a valid one's")

    threaded = model.evaluator(problem, threads=2).encoding.fitness(vectors[::-1])[::-1]
    require(np.array_equal(threaded, scores), "fitness depends on the thread count or on the order of the vectors")
    outside = encoding.fitness(3 * vectors[:2] - 1)
    require(np.array_equal(outside, scores[:2]), "genes outside [0, 1] do not count as the nearer end")
    if (vector := encoding.encode(trial.result.plan)) is not None:
        require(np.shape(vector) == (encoding.size,), f"encode gave shape {np.shape(vector)}, not ({encoding.size},)")


def broken_plans(trial: Trial) -> None:
    """Missing rows, repeated rows and unknown names are noticed, and raise nothing."""
    evaluator, objective = trial.problem.model.evaluator(trial.problem), trial.result.objective or 0.0
    for name, table, damage, must_violate in _damaged_tables(trial):
        try:
            judged = evaluator.evaluate({**trial.result.plan, name: table})
        except InputError:
            continue
        except Exception as error:
            raise ConformanceError(f"{damage} raised {error!r}, and must be a violation") from error
        # Repeated rows may add up, as two purchases do, but then they cost something.
        noticed = not judged.feasible or (not must_violate and better(trial.problem, objective, judged.objective))
        require(noticed or not len(table), f"{damage} went unnoticed")


def generator(trial: Trial) -> None:
    """The seed, and nothing else, decides which instance is drawn."""
    model = trial.problem.model
    if model.generator is not None:
        first, again, other = (generate(model, seed=seed).digest for seed in (1, 1, 2))
        require(first == again, "the same seed drew two different instances")
        require(first != other, "two seeds drew the same instance")


def reports(trial: Trial) -> None:
    """The summary has a headline, and every chart a title."""
    problem, model = trial.problem, trial.problem.model
    if model.summary is not None:
        summary = model.summary(problem, trial.result)
        require(isinstance(summary, Summary) and summary.headline, "summary must return a Summary with a headline")
    for number, chart in enumerate(model.charts, 1):
        ax = chart(problem, trial.result)
        require(ax is None or ax.get_title("left") or ax.get_title(), f"chart {number} has no title")


RULES: dict[str, Callable[[Trial], None]] = {
    "evaluation": evaluation,
    "instance-files": instance_files,
    "plan-files": plan_files,
    "fitness": fitness,
    "broken-plans": broken_plans,
    "generator": generator,
    "reports": reports,
}


def _require_same_worth(result: Result, judged: Evaluation, when: str) -> None:
    require(judged.feasible, f"a valid plan breaks a rule {when}: {'; '.join(judged.violations[:1])}")
    same = close(judged.objective, result.objective or 0.0)
    require(same, f"a plan's objective goes from {result.objective} to {judged.objective} {when}")


def _damaged_tables(trial: Trial) -> Iterator[tuple[str, Table, str, bool]]:
    """A table's name, its damaged rows, the damage in words, and whether only a violation will do."""
    for spec in trial.problem.model.plan:
        table = trial.result.plan[spec.name]
        if not len(table):
            continue
        yield spec.name, table.take([]), f"an empty table {spec.name}", False
        yield spec.name, table.take([*range(len(table))] * 2), f"repeating every row of {spec.name}", False
        for column in spec.columns:
            if column.kind == "text" and column.name in spec.key and column.name in table:
                renamed = Table({**table.columns, column.name: [STRANGER, *table[column.name][1:]]})
                yield spec.name, renamed, f"an unknown {column.name} in {spec.name}", True
