"""The interface that every solver implements."""

from __future__ import annotations

import dataclasses
import inspect
from abc import ABC, abstractmethod
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

from makebuy._interfaces.features import Feature
from makebuy._interfaces.problem import Problem
from makebuy._schema.fields import Field, Kind

if TYPE_CHECKING:
    from makebuy._interfaces.context import Context

P = TypeVar("P", bound=Problem)
T = TypeVar("T")

_KINDS: dict[str, Kind] = {"int": "integer", "float": "number", "bool": "boolean", "str": "text"}


def option(
    default: T,
    help: str,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    choices: tuple[str, ...] = (),
) -> T:
    """Declare a solver's option: a dataclass field annotated int, float, bool or str, or one of those ``| None``.

    Args:
        default: Its value unless the user gives one.
        help: What it means, in a sentence.
        minimum: The least number allowed.
        maximum: The greatest number allowed.
        choices: The only texts allowed.

    Returns:
        The dataclass field.
    """
    limits = {"help": help, "minimum": minimum, "maximum": maximum, "choices": choices}
    return dataclasses.field(default=default, metadata={"makebuy": limits})


class Solver(ABC, Generic[P]):
    """A method of finding plans.

    Subclass it as a frozen dataclass whose fields are its options::

        @dataclass(frozen=True)
        class Greedy(Solver[MyProblem]):
            '''Takes the best job first.'''   # the first line is shown by `makebuy list`

            name = "greedy"
            models = ("my-model",)
            iterations: int = option(100, "Restarts.", minimum=1)

            def solve(self, problem, context): ...

    Names are unique within a model, so each model may have its own ``mip``.
    """

    name: ClassVar[str]
    """Its name in commands and suites."""
    models: ClassVar[tuple[str, ...]] = ()
    """The models it solves. Empty means every model that has an encoding."""
    supported_features: ClassVar[tuple[str, ...] | Literal["all"] | None] = None
    """The optional features of its models that it honours. It is refused an instance that has any other. ``"all"``
    suits a solver that reads only the view or the encoding, and None means those that the model assumes."""
    repairs_start: ClassVar[bool] = False
    """Whether it can build on a starting plan that is no longer valid, which it finds in ``context.outdated_start``."""

    def supports(self, problem: Problem) -> bool:
        """Tell whether it can solve a problem. To say why not, raise InputError from ``solve`` instead.

        Args:
            problem: An instance of any model.

        Returns:
            By default, whether the model is among ``models``, or with none named whether it has an encoding.
        """
        return problem.model.name in self.models if self.models else problem.model.encoding is not None

    @abstractmethod
    def solve(self, problem: P, context: Context) -> None:
        """Implement: search, and return soon after ``context.should_stop()``.

        Args:
            problem: The instance.
            context: The limits of the solve. Hand it plans and bounds as they are found.
        """


def unsupported_features(solver: Solver[Any], problem: Problem) -> list[Feature]:
    """Return the features that a problem has and that a solver does not declare."""
    declared = solver.supported_features
    # A solver for every model can only go through the encoding, which honours every feature.
    if declared == "all" or (declared is None and not solver.models):
        return []
    if declared is None:
        undeclared = [feature for feature in problem.model.features if not feature.assumed]
    else:
        undeclared = [feature for feature in problem.model.features if feature.name not in declared]
    return [feature for feature in undeclared if feature.used_by is not None and feature.used_by(problem)]


@cache
def option_fields(solver: type[Solver[Any]]) -> tuple[Field, ...]:
    """Turn a solver's options into declarations."""
    if not dataclasses.is_dataclass(solver):
        return ()
    declared = []
    for field in dataclasses.fields(solver):
        annotation = field.type.__name__ if isinstance(field.type, type) else str(field.type)
        kind = _KINDS.get(annotation.removesuffix(" | None"))
        if kind is None or field.default is dataclasses.MISSING:
            raise TypeError(f"option {field.name!r} needs a default and one of the types {', '.join(_KINDS)}")
        details = field.metadata.get("makebuy", {"help": ""})
        declared.append(Field(field.name, kind, default=field.default, **details))
    return tuple(declared)


def describe(solver: type[Solver[Any]]) -> str:
    """Return the first paragraph of a solver's docstring, on one line."""
    paragraph, _, _ = inspect.cleandoc(solver.__doc__ or "").partition("\n\n")
    return " ".join(paragraph.split())
