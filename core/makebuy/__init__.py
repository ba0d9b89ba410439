"""What do we make ourselves, and what do we buy? Checked plans with proven gaps.

>>> import makebuy
>>> makebuy.solve(makebuy.example("due-dates")).status
'optimal'

The public API is what ``__all__`` lists here and in ``makebuy.bench``, ``.charts``, ``.mip``, ``.scheduling``
and ``.testing``.
"""

from makebuy._context import Context
from makebuy._errors import Fault, InputError, PluginWarning, SolverError
from makebuy._evaluator import Encoding, Evaluation, Evaluator
from makebuy._explain import explain
from makebuy._fields import Field, TableSpec
from makebuy._hooks import Format, hookimpl
from makebuy._input import example, generate, load, load_result
from makebuy._model import Generator, Model
from makebuy._output import save
from makebuy._problem import Problem
from makebuy._registry import models, register_plugin, solvers
from makebuy._result import Progress, Result
from makebuy._solve import check, solve
from makebuy._solver import Solver, option
from makebuy._summary import Section, Summary, format_names, format_number
from makebuy._sweep import Sweep, sweep
from makebuy._table import Plan, PlanLike, Table
from makebuy._version import __version__

__all__ = [
    "Context",
    "Encoding",
    "Evaluation",
    "Evaluator",
    "Fault",
    "Field",
    "Format",
    "Generator",
    "InputError",
    "Model",
    "Plan",
    "PlanLike",
    "PluginWarning",
    "Problem",
    "Progress",
    "Result",
    "Section",
    "Solver",
    "SolverError",
    "Summary",
    "Sweep",
    "Table",
    "TableSpec",
    "__version__",
    "check",
    "example",
    "explain",
    "format_names",
    "format_number",
    "generate",
    "hookimpl",
    "load",
    "load_result",
    "models",
    "option",
    "register_plugin",
    "save",
    "solve",
    "solvers",
    "sweep",
]
