"""A model's one declaration."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from makebuy._interfaces.evaluator import Encoding, Evaluator
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.summary import Summary
from makebuy._schema.fields import Field, TableSpec

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes

    from makebuy._interfaces.result import Result


@dataclass(frozen=True)
class Generator:
    """Random instances. ``draw(settings, rng)`` returns settings and tables in one mapping, as ``load`` takes them.

    ``makebuy generate --set`` takes these settings, and the model's own, which then override what was drawn.
    """

    settings: tuple[Field, ...]
    draw: Callable[[Mapping[str, Any], np.random.Generator], Mapping[str, Any]]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model:
    """Everything the framework knows about one kind of problem. The callables get the model's own Problem class."""

    name: str
    title: str
    """What the model decides, in a line."""
    sense: Literal["min", "max"] = "min"
    objective: str = "cost"
    """What planners call the objective: "cost", "cost a day", "profit"."""
    settings: tuple[Field, ...] = ()
    tables: tuple[TableSpec, ...]
    plan: tuple[TableSpec, ...]
    problem: type[Problem] = Problem
    evaluator: type[Evaluator[Any]]
    encoding: Callable[[Any], Encoding] | None = None
    """Called with the evaluator, whose ``problem``, ``seed`` and ``threads`` it uses."""
    default_solver: str
    noisy: bool = False
    """The objective is estimated. A solver's last plan is then evaluated once, after it ends, on fresh draws."""
    example: Callable[[], Mapping[str, Any]]
    """A realistic instance: settings and tables in one mapping, each table a list of rows or a mapping of columns."""
    generator: Generator | None = None
    summary: Callable[[Any, Result], Summary] | None = None
    """Describes a result that has a plan."""
    charts: tuple[Callable[..., Axes | None], ...] = ()
    """Each is ``chart(problem, result, ax=None)``: it sets a title, and returns None if it has nothing to show."""
    explain: Callable[[Any, Result, float], Summary] | None = None
    """``explain(problem, result, time_limit)`` says what would change a result that has a plan."""

    def __repr__(self) -> str:
        return f"<Model {self.name}>"
