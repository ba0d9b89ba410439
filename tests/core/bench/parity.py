"""A whole plugin in one file: odd numbers earn their value, and even ones lose it."""

from dataclasses import dataclass

import numpy as np

import makebuy
from makebuy import Field, TableSpec


def gains(problem):
    values = problem.tables["numbers"]["value"]
    return np.where(values % 2, values, -values)


class Evaluator(makebuy.Evaluator):
    def judge(self, plan):
        total = float(gains(self.problem) @ plan["choice"]["taken"])
        return makebuy.Evaluation(total, {"gain": total})


class Encoding(makebuy.Encoding):
    def __init__(self, evaluator):
        self.gains = gains(evaluator.problem)
        self.size = len(self.gains)

    def decode(self, vector):
        return {"choice": {"taken": (vector > 0.5).astype(int)}}

    def fitness(self, population):
        return (population > 0.5) @ self.gains.astype(float)


@dataclass(frozen=True)
class TakeOdd(makebuy.Solver):
    name = "take-odd"
    models = ("parity",)

    def solve(self, problem, context):
        context.offer({"choice": {"taken": (gains(problem) > 0).astype(int)}})


def numbers(values):
    return {"model": "parity", "numbers": {"value": list(values)}}


@makebuy.hookimpl
def makebuy_models():
    size = Field("size", "integer", "How many numbers.", default=3)
    return [
        makebuy.Model(
            name="parity",
            title="Which numbers to take",
            sense="max",
            tables=(TableSpec("numbers", "The numbers.", (Field("value", "integer", "A number."),)),),
            plan=(TableSpec("choice", "A row for each number.", (Field("taken", "integer", "1 if it is taken."),)),),
            evaluator=Evaluator,
            encoding=Encoding,
            default_solver="take-odd",
            example=lambda: numbers([5, 6, 7]),
            generator=makebuy.Generator((size,), lambda settings, _: numbers(range(1, settings["size"] + 1))),
        )
    ]


@makebuy.hookimpl
def makebuy_solvers():
    return [TakeOdd]


@makebuy.hookimpl
def makebuy_formats():
    return [makebuy.Format(name="numbers", read=lambda path: numbers(path.read_text().split()))]
