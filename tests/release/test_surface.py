import re
from importlib.resources import files
from pathlib import Path

import pytest

from tests.release.surface import PLUGINS, broken, current, recorded


def test_no_public_name_argument_hook_or_flag_has_gone():
    assert list(broken(recorded(), current())) == []


def test_whatever_is_public_was_recorded_on_purpose():
    assert current() == recorded(), "if the addition is meant, run: python -m tests.release.surface"


@pytest.mark.parametrize(
    ("now", "breaks"),
    [
        ({"f()": ["a@0=", "b@1=", "c="]}, []),
        ({}, ["f() is gone"]),
        ({"f()": ["a@0"]}, ["f() has lost b@1="]),
        ({"f()": ["a@0", "b="]}, ["f() has lost b@1="]),
        ({"f()": ["a@0", "b@1=", "c"]}, ["f() now requires c"]),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(now, breaks):
    assert list(broken({"f()": ["a@0", "b@1="]}, now)) == breaks


@pytest.mark.parametrize("package", ["makebuy", "makebuy_ext", *(f"makebuy_{plugin}" for plugin in PLUGINS)])
def test_every_package_is_typed(package):
    assert (files(package) / "py.typed").is_file()


@pytest.mark.parametrize("plugin", PLUGINS)
def test_a_built_in_plugin_imports_nothing_private_from_core(plugin):
    sources = Path(str(files(f"makebuy_{plugin}"))).rglob("*.py")
    private = re.compile(r"(from|import) makebuy(\.\w+)*(\._| import _)")
    assert [source.name for source in sources if private.search(source.read_text("utf-8"))] == []
