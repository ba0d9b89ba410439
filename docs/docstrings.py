"""Reads signatures and Google-style docstrings, for the reference and for the test that they are complete."""

import ast
import inspect
import re
import textwrap
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from types import ModuleType
from typing import Any, NamedTuple

_SECTION = re.compile(r"^(Args|Returns|Yields|Raises|Attributes):\n((?:    .*\n?|\n)+)", re.MULTILINE)
_ENTRY = re.compile(r"^    (\S+): (.*(?:\n     .*)*)", re.MULTILINE)


class Docstring(NamedTuple):
    """A docstring in its parts."""

    text: str
    arguments: dict[str, str]
    returns: str
    raises: dict[str, str]
    attributes: dict[str, str]


def parse(item: object) -> Docstring:
    """Split the docstring of a function or a class."""
    whole = inspect.cleandoc(item.__doc__ or "")
    sections = dict(_SECTION.findall(whole))

    def entries(section: str) -> dict[str, str]:
        return {name: one_line(text) for name, text in _ENTRY.findall(sections.get(section, ""))}

    returns = one_line(sections.get("Returns") or sections.get("Yields", ""))
    return Docstring(
        _SECTION.sub("", whole).strip(), entries("Args"), returns, entries("Raises"), entries("Attributes")
    )


def one_line(text: str) -> str:
    """Join a paragraph's lines."""
    return " ".join(text.split())


def parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """List the parameters that a caller gives, without their annotations."""
    given = [one for one in inspect.signature(function).parameters.values() if one.name != "self"]
    return [one.replace(annotation=one.empty) for one in given]


def signature(name: str, function: Callable[..., Any]) -> str:
    """Write how a function is called: ``load_suite(source, **changes)``."""
    return f"{name}{inspect.Signature(parameters(function))}".replace("=Ellipsis", "=...")


def methods(cls: type) -> Iterator[tuple[str, Callable[..., Any]]]:
    """Yield the public methods that the class itself defines."""
    for name, member in vars(cls).items():
        if not name.startswith("_") and inspect.isfunction(getattr(member, "__func__", member)):
            yield name, getattr(cls, name)


def attributes(cls: type) -> dict[str, str]:
    """Map the public fields and properties that the class itself defines to their descriptions, which may be empty."""
    (definition,) = ast.parse(textwrap.dedent(inspect.getsource(cls))).body
    assert isinstance(definition, ast.ClassDef)
    fields = inspect.get_annotations(cls)
    found = {name: text for name, text in _assignments(definition.body).items() if name in fields}
    for name, member in vars(cls).items():
        if isinstance(member, property | cached_property):
            found[name] = one_line(parse(member).text)
    found |= parse(cls).attributes
    return {name: text for name, text in found.items() if not name.startswith("_")}


def constants(module: ModuleType) -> dict[str, str]:
    """Map the names that a module assigns to the strings that stand below them."""
    return _assignments(ast.parse(inspect.getsource(module)).body)


def _assignments(body: list[ast.stmt]) -> dict[str, str]:
    found = {}
    for statement, following in pairwise([*body, ast.Pass()]):
        match statement:
            case ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]):
                found[name] = _string(following)
    return found


def _string(statement: ast.stmt) -> str:
    match statement:
        case ast.Expr(value=ast.Constant(value=str(text))):
            return one_line(text)
    return ""
