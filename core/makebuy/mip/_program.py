"""A linear or mixed-integer program as sparse arrays."""

from __future__ import annotations

from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Step: TypeAlias = tuple[str, dict[str, NDArray[Any]]]


class Naming(NamedTuple):
    """The name of some variables or rows, and the labels that tell them apart."""

    indices: NDArray[np.int64]
    name: str
    labels: tuple[NDArray[Any], ...]


class Program:
    """A linear or mixed-integer program.

    It only grows, so that a Session can send just what is new and re-solve from its last basis.

    Args:
        sense: Whether the objective is minimised or maximised.
        constant: A fixed term of the objective.
    """

    variable_count: int
    """How many variables it has so far."""
    row_count: int
    """How many rows it has so far."""

    def __init__(self, sense: Literal["min", "max"] = "min", *, constant: float = 0.0) -> None:
        self.sense = sense
        self.constant = constant
        self.variable_count = 0
        self.row_count = 0
        self._steps: list[Step] = []
        self._variable_names: list[Naming] = []
        self._row_names: list[Naming] = []

    def add_variables(
        self,
        count: int,
        *,
        cost: ArrayLike = 0.0,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        integer: ArrayLike = False,
        entries: tuple[ArrayLike, ArrayLike, ArrayLike] = ((), (), ()),
    ) -> NDArray[np.intp]:
        """Add variables. Each of their properties is one value for all, or an array with one for each.

        Args:
            count: How many.
            cost: Their coefficients in the objective.
            lower: Their lower bounds.
            upper: Their upper bounds.
            integer: Whether they must be whole.
            entries: Puts them into existing rows, as (row indices, variables counted from 0 among the new, values).

        Returns:
            Their indices.

        Raises:
            ValueError: A value is NaN.
            IndexError: An entry names a row or a variable that does not exist.
        """
        rows, variables, values = entries
        matrix = _compressed(variables, count, rows, self.row_count, values)
        vectors = _vectors(count, cost=cost, lower=lower, upper=upper, integer=integer)
        self._steps.append(("variables", matrix | vectors))
        self.variable_count += count
        return np.arange(self.variable_count - count, self.variable_count)

    def add_rows(
        self,
        count: int,
        rows: ArrayLike,
        variables: ArrayLike,
        values: ArrayLike,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
    ) -> NDArray[np.intp]:
        """Add constraints. Entry k puts ``values[k]`` on ``variables[k]`` in the new row ``rows[k]``.

        The three arrays broadcast against each other, and entries at one place add up.

        Args:
            count: How many rows.
            rows: Each entry's row, counted from 0 among the new.
            variables: Each entry's variable.
            values: Each entry's coefficient.
            lower: The rows' lower limits.
            upper: The rows' upper limits.

        Returns:
            The rows' indices.

        Raises:
            ValueError: A row has neither exactly one finite limit nor two equal ones.
            IndexError: An entry names a row or a variable that does not exist.
        """
        limits = _vectors(count, lower=lower, upper=upper)
        one_sided = np.isfinite(limits["lower"]) != np.isfinite(limits["upper"])
        if not (one_sided | (limits["lower"] == limits["upper"])).all():
            raise ValueError("each row needs one finite limit, or two equal ones")
        self._steps.append(("rows", _compressed(rows, count, variables, self.variable_count, values) | limits))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def set_bounds(self, variables: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the bounds of some variables.

        Args:
            variables: Their indices.
            lower: Their new lower bounds.
            upper: Their new upper bounds.

        Raises:
            IndexError: A variable does not exist.
        """
        indices = _indices(variables, self.variable_count)
        self._steps.append(("bounds", {"indices": indices} | _vectors(len(indices), lower=lower, upper=upper)))

    def name_variables(self, variables: ArrayLike, name: str, *labels: ArrayLike) -> None:
        """Say what some variables are called in an exported file, such as ``made(F01,3)``. A solve ignores names.

        Args:
            variables: Their indices.
            name: What they have in common.
            *labels: What tells them apart. Each is a text or a number for every variable, or one for all.
        """
        self._variable_names.append(_naming(_indices(variables, self.variable_count), name, labels))

    def name_rows(self, rows: ArrayLike, name: str, *labels: ArrayLike) -> None:
        """Say what some rows are called in an exported file, such as ``capacity(F01,3)``. A solve ignores names.

        Args:
            rows: Their indices.
            name: What they have in common.
            *labels: What tells them apart. Each is a text or a number for every row, or one for all.
        """
        self._row_names.append(_naming(_indices(rows, self.row_count), name, labels))


def _naming(indices: NDArray[np.int64], name: str, labels: tuple[ArrayLike, ...]) -> Naming:
    return Naming(indices, name, tuple(np.broadcast_to(np.ravel(label), len(indices)) for label in labels))


def _vectors(count: int, **given: ArrayLike) -> dict[str, NDArray[Any]]:
    vectors = {}
    for name, values in given.items():
        array = np.asarray(values, np.float64)
        vectors[name] = np.broadcast_to(array.ravel() if array.ndim else array, count).copy()
        if np.isnan(array).any():
            raise ValueError(f"{name} holds NaN")
    return vectors


def _indices(given: ArrayLike, limit: int) -> NDArray[np.int64]:
    indices = np.array(given, np.int64).ravel()
    if indices.size and not 0 <= indices.min() <= indices.max() < limit:
        raise IndexError(f"an index is outside 0 .. {limit - 1}")
    return indices


def _compressed(
    major: ArrayLike, majors: int, minor: ArrayLike, minors: int, values: ArrayLike
) -> dict[str, NDArray[Any]]:
    """Entries sorted by their major index, those at one place added up, zeros dropped."""
    major, minor, values = np.broadcast_arrays(np.asarray(major), np.asarray(minor), np.asarray(values, np.float64))
    width = max(minors, 1)
    flat_places = _indices(major, majors) * width + _indices(minor, minors)
    places, place_of_entry = np.unique(flat_places, return_inverse=True)
    sums = np.bincount(place_of_entry, values.ravel(), len(places)).astype(np.float64)
    nonzero = sums != 0
    owners, indices = np.divmod(places[nonzero], width)
    return {"starts": np.searchsorted(owners, np.arange(majors + 1)), "indices": indices, "values": sums[nonzero]}
