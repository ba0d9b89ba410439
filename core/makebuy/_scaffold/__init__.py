"""Writes a new plugin package that works as it stands.

A solver searches the model's encoding. A model of jobs on one machine gets a search on its view instead, if its plugin
has the few lines that read that view, in ``templates/one_machine.py.jinja``.
"""

from __future__ import annotations

import keyword
import re
from dataclasses import asdict, dataclass
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError
from makebuy._version import __version__
from makebuy.kernels import HEADER

NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")
ONE_MACHINE = "one_machine.py.jinja"


@dataclass(frozen=True)
class Request:
    """What to write. The templates see these fields by name.

    Attributes:
        package: The distribution's name.
        module: Its name in an import.
        plugin: Its name as an entry point.
        solver: The name of a solver to write, if any.
        model: The name of a model to write, if any.
        for_model: The one model that the solver is for, if any.
        cython: Whether the solver has a kernel.
    """

    package: str
    module: str
    plugin: str
    solver: str | None
    model: str | None
    for_model: str | None
    cython: bool


def write_plugin(
    folder: Path, solver: str | None, model: str | None, *, for_model: str | None = None, cython: bool = False
) -> list[Path]:
    """Write the package that is named after ``folder``, and return its files."""
    package = folder.absolute().name
    module = package.lower().replace("-", "_")
    plugin = module.removeprefix("makebuy_").replace("_", "-")
    request = Request(package, module, plugin, solver, model, for_model, cython)
    _check_names(request)
    texts = {folder / path: text for path, text in _texts(request).items()}
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} exists already; choose another name")
        for file, text in texts.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, "utf-8")
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
    return sorted(texts)


def _texts(request: Request) -> dict[str, str]:
    """Give the text of each file, by its path in the package."""
    import jinja2

    reading_the_view = _one_machine_lines(request)
    loader = jinja2.ChoiceLoader([jinja2.DictLoader({ONE_MACHINE: reading_the_view}), jinja2.PackageLoader(__name__)])
    environment = jinja2.Environment(
        loader=loader, keep_trailing_newline=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["camel"] = lambda name: "".join(word.capitalize() for word in re.split("[-_]", name))
    one_machine = bool(reading_the_view)
    names = {**asdict(request), "one_machine": one_machine, "version": __version__}

    texts = {f"src/{request.module}/py.typed": ""}
    for path, template in _templates(request, one_machine).items():
        texts[path] = environment.get_template(f"{template}.jinja").render(names)
    if request.cython:
        texts[f"include/makebuy/{HEADER.name}"] = HEADER.read_text("utf-8")
    return texts


def _templates(request: Request, one_machine: bool) -> dict[str, str]:
    """Name the template of each file, by its path in the package."""
    source = f"src/{request.module}"
    family = "one_machine_" if one_machine else ""
    templates = {"pyproject.toml": "pyproject.toml", "README.md": "README.md", f"{source}/__init__.py": "init.py"}
    if request.model:
        templates |= {f"{source}/model.py": "model.py", "tests/test_model.py": "test_model.py"}
    if request.solver:
        templates |= {f"{source}/solver.py": f"{family}solver.py", "tests/test_solver.py": "test_solver.py"}
    if request.cython:
        templates |= {f"{source}/{name}": f"{family}{name}" for name in ("kernel.pyx", "kernel.pyi", "plain.py")}
        templates |= {"tests/test_kernel.py": f"{family}test_kernel.py"}
        templates |= {"setup.py": "setup.py", "MANIFEST.in": "MANIFEST.in"}
    elif one_machine:
        templates[f"{source}/search.py"] = "one_machine_plain.py"
    return templates


def _one_machine_lines(request: Request) -> str:
    """Give the lines with which a solver reads its model's view, or nothing if the model's plugin has none."""
    model = registry().models.get(request.for_model or "")
    if model is None:
        return ""
    package, dot, _ = model.problem.__module__.partition(".")
    if not dot:
        return ""
    template = files(package).joinpath("templates").joinpath(ONE_MACHINE)
    return template.read_text("utf-8") if template.is_file() else ""


def _check_names(request: Request) -> None:
    """A name that is taken would only show later, as a warning that the new plugin was left out."""
    for what, name in (("package", request.package), ("solver", request.solver), ("model", request.model)):
        if name is not None and not NAME.fullmatch(name):
            raise InputError(f"the {what} name {name!r} must be letters, digits and hyphens, starting with a letter")
    if request.model is not None and request.model != request.model.lower():
        raise InputError(f"the model name {request.model!r} must be in lower case")
    plugins = {one.name for one in registry().plugins}
    if keyword.iskeyword(request.module) or find_spec(request.module) or request.plugin in plugins:
        raise InputError(f"the package name {request.package!r} is taken by a module or a plugin")
    if request.model in registry().models:
        raise InputError(f"there is already a model named {request.model!r}")

    rivals = list(registry().solvers)
    if request.for_model is not None and request.for_model != request.model:
        target = registry().model(request.for_model)
        if target.encoding is None and not _one_machine_lines(request):
            raise InputError(f"the model {target.name!r} has no encoding, which the solver that is written searches")
        rivals = list(registry().solvers_for(target).values())
    if any(one.name == request.solver for one in rivals):
        raise InputError(f"there is already a solver named {request.solver!r}")
