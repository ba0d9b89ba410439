"""A model whose optimum is known: place each point at its target. The objective is the squared distance."""

import time

import numpy as np

from makebuy import Encoding, Evaluation, Evaluator, Field, Model, TableSpec, load

ELEVATION = 100.0
"""Added to every objective, so that the optimum is not a special number."""


def sign(problem):
    return 1 if problem.model.sense == "min" else -1


class BowlEvaluator(Evaluator):
    def judge(self, plan):
        places = plan["points"]["place"]
        objective = ELEVATION + sign(self.problem) * ((places - self.problem.tables["points"]["target"]) ** 2).sum()
        too_far = places[:1].sum() > self.problem.settings["fence"]
        return Evaluation(objective, {"distance": objective}, violations=["over the fence"] if too_far else [])


class BowlEncoding(Encoding):
    def __init__(self, evaluator):
        self.problem = evaluator.problem
        self.targets = self.problem.tables["points"]["target"]
        self.size = len(self.targets)
        CALLS.clear()

    def decode(self, vector):
        return {"points": {"place": self.genes(vector)[0]}}

    def encode(self, plan):
        return plan["points"]["place"]

    def fitness(self, population):
        genes = self.genes(population)
        CALLS.append(len(genes))
        time.sleep(self.problem.settings["delay"] * len(genes))
        distances = ((genes - self.targets) ** 2).sum(axis=1)
        distances[genes[:, :1].sum(axis=1) > self.problem.settings["fence"]] = np.inf
        return ELEVATION + sign(self.problem) * distances


CALLS = []
"""The number of vectors in each call of the latest encoding's fitness."""


def bowl(size, sense="min", **settings):
    model = Model(
        name="bowl",
        title="Points to place",
        sense=sense,
        settings=(
            Field("fence", "number", "The first point's limit.", default=1.0),
            Field("delay", "number", "Seconds that a vector's fitness takes.", default=0.0),
        ),
        tables=(TableSpec("points", "The points.", (Field("target", "number", "Where it belongs."),)),),
        plan=(TableSpec("points", "The points.", (Field("place", "number", "Where it is."),)),),
        evaluator=BowlEvaluator,
        encoding=BowlEncoding,
        default_solver="ga",
        example=dict,
    )
    return load({"points": {"target": np.linspace(0.1, 0.9, size)}, **settings}, model)
