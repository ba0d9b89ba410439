"""Independent optima for jobs in deadline order, and instances of every kind that the search treats differently."""

from typing import NamedTuple

import numpy as np

KINDS = ("random", "weak", "setup", "discount", "noisy setup", "equal", "even", "rates", "rates and setup", "unit")


class Jobs(NamedTuple):
    ticks: np.ndarray
    room: np.ndarray
    values: np.ndarray

    def fits(self, made):
        return bool((np.cumsum(self.ticks * made) <= self.room).all())

    def every_plan(self):
        """A row for each set of jobs that fits."""
        sets = (np.arange(2 ** len(self.ticks))[:, None] >> np.arange(len(self.ticks)) & 1).astype(bool)
        return sets[(np.cumsum(sets * self.ticks, axis=1) <= self.room).all(axis=1)]

    def optimum(self):
        """By brute force, or by Lawler and Moore's table over the load."""
        if len(self.ticks) <= 14:
            return int((self.every_plan() @ self.values).max())
        best = np.full(min(self.room[-1], self.ticks.sum()) + 1, -(2**62))
        best[0] = 0
        for ticks, room, value in zip(*self, strict=True):
            end = min(room + 1, len(best))
            best[ticks:end] = np.maximum(best[ticks:end], best[: end - ticks] + value)
        return int(best.max())


def draw(rng, count, longest, kind=None):
    kind = kind or rng.choice(KINDS)
    ticks = rng.integers(rng.choice([1, 1, longest // 2 + 1]), longest + 1, count)
    setup, noise = max(1, longest // rng.choice([2, 10])), rng.integers(-1, 2, count)
    rates = rng.choice([5, 7, 12], count)
    values = {
        "random": rng.integers(1, longest + 1, count),
        "weak": ticks + rng.integers(-setup, setup + 1, count),
        "setup": ticks + setup,
        "discount": ticks - setup,
        "noisy setup": 3 * (ticks + setup) + noise,
        "equal": ticks,
        "even": 2 * ticks + (rng.random(count) < 0.1),
        "rates": rates * ticks + noise,
        "rates and setup": rates * ticks + 6 * setup,
        "unit": np.ones(count, int),
    }[kind].clip(1)
    ticks = values if kind == "even" else ticks
    span, middle = rng.choice([0, 0.2, 0.6, 1]), rng.choice([rng.uniform(0.05, 0.9), rng.uniform(0.05, 0.9), 0.97])
    shares = rng.choice(middle + span * rng.uniform(-0.5, 0.5, rng.choice([3, count + 1])), count)
    room = np.sort((shares * ticks.sum()).astype(int))
    fits = ticks <= room
    return Jobs(ticks[fits], room[fits], values[fits] * rng.choice([1, 1, 1, 6]))


def draw_any(rng):
    """Small enough for one of the two oracles."""
    count, longest = [(12, 9), (13, 10**6), (12, 10**12), (40, 12), (60, 60), (120, 25), (35, 900)][rng.integers(7)]
    return draw(rng, count, longest)
