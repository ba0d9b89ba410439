"""What do we make ourselves, and what do we buy? Checked plans with proven gaps.

>>> import makebuy
>>> makebuy.solve(makebuy.example("due-dates")).status
'optimal'

The public API is what ``__all__`` lists here and in ``makebuy.bench``, ``.charts``, ``.kernels``, ``.mip``,
``.numerics``, ``.scheduling`` and ``.testing``.
"""

from makebuy._input import example, generate, load, load_all, load_result
from makebuy._input import from_data as _from_data
from makebuy._input.preview import Preview, SheetPreview, preview
from makebuy._interfaces import ports as _ports
from makebuy._interfaces.context import Context
from makebuy._interfaces.evaluator import Encoding, Evaluation, Evaluator
from makebuy._interfaces.features import Case, Feature
from makebuy._interfaces.model import Extension, Generator, Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Progress, Result
from makebuy._interfaces.solver import Solver, option
from makebuy._interfaces.summary import Section, Summary, format_names, format_number
from makebuy._interfaces.throttle import OfferThrottle
from makebuy._interfaces.timeline import Timeline
from makebuy._output import save
from makebuy._output.export import export
from makebuy._plugins.hooks import FileInstance, Format, hookimpl
from makebuy._plugins.registry import formats, models, register_plugin, solvers
from makebuy._schema.draft import Draft, DraftTable
from makebuy._schema.errors import Fault, InputError, PluginWarning, SolverError
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.limits import FILE_BYTES
from makebuy._schema.table import Plan, PlanLike, Table
from makebuy._solving.changes import compare_plans
from makebuy._solving.explain import explain
from makebuy._solving.solve import check, solve
from makebuy._solving.sweep import Sweep, sweep
from makebuy._version import __version__

_ports.read_problem = _from_data
_ports.installed_models = models

__all__ = [
    "FILE_BYTES",
    "Case",
    "Context",
    "Draft",
    "DraftTable",
    "Encoding",
    "Evaluation",
    "Evaluator",
    "Extension",
    "Fault",
    "Feature",
    "Field",
    "FileInstance",
    "Format",
    "Generator",
    "InputError",
    "Model",
    "OfferThrottle",
    "Plan",
    "PlanLike",
    "PluginWarning",
    "Preview",
    "Problem",
    "Progress",
    "Result",
    "Section",
    "SheetPreview",
    "Solver",
    "SolverError",
    "Summary",
    "Sweep",
    "Table",
    "TableSpec",
    "Timeline",
    "__version__",
    "check",
    "compare_plans",
    "example",
    "explain",
    "export",
    "format_names",
    "format_number",
    "formats",
    "generate",
    "hookimpl",
    "load",
    "load_all",
    "load_result",
    "models",
    "option",
    "preview",
    "register_plugin",
    "save",
    "solve",
    "solvers",
    "sweep",
]
