"""The user's matplotlibrc has no say in a report."""

import matplotlib
import pytest
from click.testing import CliRunner

import makebuy
from makebuy._cli import main
from makebuy.bench import run_suite
from tests.core.bench.campaigns import suite

PERSONAL = {"text.usetex": True, "text.color": "white", "font.size": 30, "savefig.bbox": "tight"}


def plan_page(folder):
    problem = makebuy.example("due-dates")
    result = makebuy.solve(problem)
    return lambda path: makebuy.save(result, path, problem)


def benchmark_page(folder):
    run_suite(suite(count=1), folder / "runs.db")
    return lambda path: CliRunner().invoke(main, ["bench", "report", str(folder / "runs.db"), "-o", str(path)])


@pytest.mark.parametrize("page", [plan_page, benchmark_page])
def test_a_page_is_the_same_under_any_settings(page, tmp_path):
    write = page(tmp_path)
    write(tmp_path / "plain.html")
    with matplotlib.rc_context(PERSONAL):
        write(tmp_path / "personal.html")
        assert matplotlib.rcParams["font.size"] == 30
    assert (tmp_path / "personal.html").read_bytes() == (tmp_path / "plain.html").read_bytes()
