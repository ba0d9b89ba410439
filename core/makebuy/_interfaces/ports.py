"""The two services that the interfaces need from the layers above them.

``Problem.replace`` takes data as forgivingly as ``load`` does, and ``Result.from_dict`` gives a plan the column types
of its model if that is installed. The interfaces state those needs here, and ``makebuy/__init__.py`` supplies them.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from makebuy._interfaces.model import Model
    from makebuy._interfaces.problem import Problem

read_problem: Callable[[Model, Mapping[str, Any]], Problem]
"""Validates settings and tables, given in one mapping, as an instance of the model."""
installed_models: Callable[[], Mapping[str, Model]]
"""Returns every installed model by name."""
