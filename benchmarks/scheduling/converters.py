"""Public benchmark sets as `due-dates` instances.

`python -m benchmarks.scheduling.converters DATA OUT` writes them as CSV files, with their optima in best_known.csv.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import makebuy

Column = NDArray[np.int64]


class Converted(NamedTuple):
    name: str
    problem: makebuy.Problem
    optimum: int | None


def pisinger_large(data: Path) -> Iterator[Converted]:
    """Each file has `n capacity`, then n rows of `profit weight`; its optimum is in a file of the same name."""
    for path in _files(data / "pisinger" / "large_scale"):
        count, capacity, *rest = map(int, path.read_text().split())
        profits, weights = np.reshape(rest[: 2 * count], (count, 2)).T
        best = int((data / "pisinger" / "large_scale-optimum" / path.name).read_text())
        yield _knapsack(path.name, profits, weights, capacity, best)


def pisinger_hard(data: Path) -> Iterator[Converted]:
    """Each file has blocks of a name, `n`, `c`, `z` and `time`, then n rows of `i,profit,weight,x`."""
    for path in _files(data / "pisinger" / "hard"):
        lines = path.read_text().splitlines()
        for at in (number for number, line in enumerate(lines) if line.startswith("knapPI")):
            count, capacity, best = (int(line.split()[1]) for line in lines[at + 1 : at + 4])
            _, profits, weights, _ = np.loadtxt(lines[at + 5 : at + 5 + count], np.int64, delimiter=",", ndmin=2).T
            yield _knapsack(lines[at].strip(), profits, weights, capacity, best)


def wt100(data: Path) -> Iterator[Converted]:
    """Each instance is 100 times, 100 weights and 100 due dates. The published optima are for another objective."""
    (path,) = _files(data / "orlib-wt", "wt100.txt")
    numbers = np.array(path.read_text().split(), np.int64)
    for number, (times, weights, dues) in enumerate(numbers.reshape(-1, 3, 100), 1):
        yield Converted(f"wt100-{number:03}", _jobs(times, dues, weights), None)


def _knapsack(name: str, profits: Column, weights: Column, capacity: int, best: int) -> Converted:
    """What is packed is made, and the rest is bought."""
    return Converted(name, _jobs(weights, np.full(len(weights), capacity), profits), int(profits.sum()) - best)


def _jobs(times: Column, dues: Column, costs: Column) -> makebuy.Problem:
    names = [str(number + 1) for number in range(len(times))]
    jobs = {"job": names, "processing_time": times, "due_date": dues, "outsourcing_cost": costs}
    return makebuy.load({"jobs": jobs}, "due-dates")


def _files(folder: Path, pattern: str = "knapPI*") -> list[Path]:
    if paths := sorted(folder.glob(pattern)):
        return paths
    raise SystemExit(f"there is no {folder / pattern}; give the folder of public benchmark sets with --data")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public benchmark sets")
    parser.add_argument("out", type=Path, help="the folder to write")
    arguments = parser.parse_args()
    optima = ["instance,best_known"]
    for convert in (pisinger_large, pisinger_hard, wt100):
        folder = arguments.out / convert.__name__
        folder.mkdir(parents=True, exist_ok=True)
        for name, problem, optimum in convert(arguments.data):
            makebuy.save(problem, folder / f"{name}.csv")
            optima += [] if optimum is None else [f"{name},{optimum}"]
    (arguments.out / "best_known.csv").write_text("\n".join(optima) + "\n")


if __name__ == "__main__":
    main()
