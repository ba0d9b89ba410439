"""Each page's sh and python blocks run in order in an empty folder. Blocks marked otherwise are only shown."""

import ast
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from docs import reference

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(sh|python)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name)
def test_commands_and_snippets_run(page, tmp_path):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    # A page's Python blocks build on each other, so they run as one program, after its commands.
    scripts = [(["bash", "-euo", "pipefail", "-c"], text) for language, text in blocks(page) if language == "sh"]
    scripts.append(([sys.executable, "-c"], "".join(text for language, text in blocks(page) if language == "python")))
    for command, text in scripts:
        run = subprocess.run(
            [*command, text], cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        assert run.returncode == 0, f"{text}\n{run.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_is_up_to_date():
    program = subprocess.run([sys.executable, "-m", reference.__name__], cwd=ROOT, capture_output=True, check=True)
    assert program.stdout.decode() == (ROOT / "docs" / "reference.md").read_text("utf-8"), "run: make reference"


@pytest.mark.parametrize("script", sorted((ROOT / "examples").glob("*.py")), ids=name)
def test_an_example_runs_and_prints_what_it_says(script, tmp_path):
    """Its docstring ends with "It prints:" and the output."""
    docstring = ast.get_docstring(ast.parse(script.read_text("utf-8")))
    _, _, promised = docstring.partition("It prints:\n")
    run = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    assert run.stdout.strip() == textwrap.dedent(promised).strip()
