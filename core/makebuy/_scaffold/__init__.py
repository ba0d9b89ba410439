"""Writes a new plugin package that works as it stands."""

from __future__ import annotations

import keyword
import re
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError
from makebuy._version import __version__

NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*([-_][A-Za-z0-9]+)*")


def write_plugin(folder: Path, solver: str | None, model: str | None) -> list[Path]:
    """Write the package that is named after ``folder``, and return its files."""
    import jinja2

    package = folder.absolute().name
    module = package.lower().replace("-", "_")
    plugin = module.removeprefix("makebuy_").replace("_", "-")
    _check_names(package, module, plugin, solver, model)
    sources = {"pyproject.toml": "pyproject.toml", "README.md": "README.md", f"src/{module}/__init__.py": "init.py"}
    for part, name in (("solver", solver), ("model", model)):
        if name:
            sources |= {f"src/{module}/{part}.py": f"{part}.py", f"tests/test_{part}.py": f"test_{part}.py"}

    environment = jinja2.Environment(keep_trailing_newline=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    environment.filters["camel"] = lambda name: "".join(word.capitalize() for word in re.split("[-_]", name))
    names = {"package": package, "module": module, "plugin": plugin, "solver": solver, "model": model}
    texts = {folder / "src" / module / "py.typed": ""}
    for path, source in sources.items():
        template = files(__name__).joinpath(f"templates/{source}.jinja").read_text("utf-8")
        texts[folder / path] = environment.from_string(template).render(names, version=__version__)
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(f"{folder} exists already; choose another name")
        for file, text in texts.items():
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, "utf-8")
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
    return sorted(texts)


def _check_names(package: str, module: str, plugin: str, solver: str | None, model: str | None) -> None:
    """A name that is taken would only show later, as a warning that the new plugin was left out."""
    for what, name in (("package", package), ("solver", solver), ("model", model)):
        if name is not None and not NAME.fullmatch(name):
            raise InputError(f"the {what} name {name!r} must be letters, digits and hyphens, starting with a letter")
    if model is not None and model != model.lower():
        raise InputError(f"the model name {model!r} must be in lower case")
    if keyword.iskeyword(module) or find_spec(module) or any(one.name == plugin for one in registry().plugins):
        raise InputError(f"the package name {package!r} is taken by a module or a plugin")
    if model in registry().models:
        raise InputError(f"there is already a model named {model!r}")
    if any(one.name == solver for one in registry().solvers):
        raise InputError(f"there is already a solver named {solver!r}")
