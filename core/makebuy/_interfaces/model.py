"""A model's one declaration."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, SupportsIndex

from makebuy._interfaces import ports
from makebuy._interfaces.evaluator import Encoding, Evaluator
from makebuy._interfaces.features import Feature
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.summary import Summary
from makebuy._interfaces.timeline import Timeline
from makebuy._schema.draft import Draft
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.table import Plan, Table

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
    """What the user may choose about the instance, such as its size."""
    draw: Callable[[Mapping[str, Any], np.random.Generator], Mapping[str, Any]]
    """Called with a value for each of those settings, and the only source of randomness that it may use."""


@dataclass(frozen=True)
class Extension:
    """A model's claim on files that look like those of simpler models, which keep them unless it gives a reason."""

    models: tuple[str, ...]
    """The names of the simpler models."""
    reason: Callable[[Draft], str]
    """Says what the draft has that only this model honours, as in "it has several machines", or returns "".

    The draft may have faults. It has then not been prepared, and lacks the columns that could not be read.
    """


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model:
    """Everything the framework knows about one kind of problem. The callables get the model's own Problem class."""

    name: str
    """Its name in files and commands, in lower case."""
    title: str
    """What the model decides, in a line."""
    sense: Literal["min", "max"] = "min"
    """Whether the objective is minimised or maximised."""
    objective: str = "cost"
    """What planners call the objective: "cost", "cost a day", "profit"."""
    settings: tuple[Field, ...] = ()
    """The single values of an instance."""
    tables: tuple[TableSpec, ...]
    """The tables of an instance."""
    plan: tuple[TableSpec, ...]
    """The tables of a plan."""
    prepare: Callable[[Draft], None] | None = None
    """Puts right, in place, what users' files mean but the declaration cannot say. A second call changes nothing."""
    extension: Extension | None = None
    """Its claim on files that simpler models could also read."""
    problem: type[Problem] = Problem
    """The class of its instances, with their further checks and derived arrays."""
    evaluator: type[Evaluator[Any]]
    """The class that judges its plans."""
    encoding: Callable[[Any], Encoding] | None = None
    """Called with the evaluator, whose ``problem``, ``seed`` and ``threads`` it uses."""
    default_solver: str
    """The name of the solver that runs unless another is chosen."""
    noisy: bool = False
    """The objective is estimated. A solver's last plan is then evaluated once, after it ends, on fresh draws."""
    example: Callable[[], Mapping[str, Any]]
    """A realistic instance: settings and tables in one mapping, each table a list of rows or a mapping of columns."""
    features: tuple[Feature, ...] = ()
    """What its instances may hold, each with the small cases that the conformance checks try."""
    generator: Generator | None = None
    """Draws random instances."""
    summary: Callable[[Any, Result], Summary] | None = None
    """Describes a result that has a plan."""
    changes: Callable[[Plan, Plan], Table] | None = None
    """Lists what differs between a starting plan and the final one, as the result's ``details["changes"]``."""
    charts: tuple[Callable[..., Axes | None], ...] = ()
    """Each is ``chart(problem, result, ax=None)``: it sets a title, and returns None if it has nothing to show."""
    timeline: Callable[[Any, Result], Timeline] | None = None
    """For a model that schedules jobs: lays out a result that has a plan for the Gantt chart of ``makebuy web``."""
    explain: Callable[[Any, Result, float], Summary] | None = None
    """``explain(problem, result, time_limit)`` says what would change a result that has a plan."""
    formulations: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)
    """What ``export`` can write, the default first. Each turns a problem without conflicts into a
    ``makebuy.mip.Program`` whose optimal objective is the problem's own."""

    def __repr__(self) -> str:
        return f"<Model {self.name}>"

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        # An installed model travels by name, since its declaration may hold functions that cannot be pickled.
        if ports.installed_models().get(self.name) is self:
            return _installed_model, (self.name,)
        return super().__reduce_ex__(protocol)


def _installed_model(name: str) -> Model:
    installed = ports.installed_models()
    if name not in installed:
        raise InputError(unknown_name("model", name, installed))
    return installed[name]
