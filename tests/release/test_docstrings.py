"""Whatever is public says what it is, what it takes and what it gives. Ruff holds what a function raises."""

import inspect
from importlib import import_module

from docs import docstrings
from docs.reference import MODULES, is_class
from makebuy._plugins import hooks
from tests.release.surface import PLUGINS


def omissions(name, function):
    docstring = docstrings.parse(function)
    if not docstring.text:
        yield f"{name} has no docstring"
    explained = {argument.lstrip("*") for argument in docstring.arguments}
    for parameter in docstrings.parameters(function):
        if parameter.name not in explained:
            yield f"{name} does not explain {parameter.name}"
    returned = inspect.signature(function).return_annotation
    if returned not in (None, "None") and not docstring.returns:
        yield f"{name} does not say what it returns"


def public_omissions():
    for module in map(import_module, (*MODULES, *(f"makebuy_{plugin}" for plugin in PLUGINS))):
        for name in module.__all__:
            item = getattr(module, name)
            if inspect.isfunction(item):
                yield from omissions(name, item)
            elif is_class(item):
                for method, function in docstrings.methods(item):
                    yield from omissions(f"{name}.{method}", function)
                for attribute, text in docstrings.attributes(item).items():
                    if not text:
                        yield f"{name}.{attribute} has no docstring"
    for name, hook in vars(hooks).items():
        if name.startswith("makebuy_"):
            yield from omissions(name, hook)


def test_every_public_function_method_and_attribute_is_documented():
    assert list(public_omissions()) == []


def test_an_omission_is_seen():
    def halve(number, *, exact=False) -> float:
        """Halve a number.

        Args:
            number: Any number.
        """

    assert list(omissions("halve", halve)) == ["halve does not explain exact", "halve does not say what it returns"]


def test_the_reference_stars_keyword_arguments():
    assert docstrings.signature("load_suite", import_module("makebuy.bench").load_suite).endswith("source, **changes)")
