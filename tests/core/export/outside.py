"""The HiGHS and CBC commands, as they come with the back ends' packages."""

import os
import re
import subprocess
from pathlib import Path

import cbcbox
import highsbox


def run(*command):
    # highsbox's command does not know where its own library is.
    environment = os.environ | dict.fromkeys(("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"), highsbox.highs_lib_dir())
    return subprocess.run(command, capture_output=True, text=True, timeout=60, env=environment, check=False).stdout


def highs(path):
    """The optimal objective, and each variable's value by name."""
    solution = Path(f"{path}.solution")
    log = run(highsbox.highs_bin_path(), path, "--solution_file", solution, "--options_file", _options(path))
    text = solution.read_text()
    assert text.startswith("Model status\nOptimal"), log
    columns = re.search(r"# Columns \d+\n(.*?)# Rows", text, re.DOTALL)[1]
    values = {name: float(value) for name, value in map(str.split, columns.splitlines())}
    return float(re.search(r"^Objective (\S+)", text, re.MULTILINE)[1]), values


def _options(path):
    options = Path(f"{path}.options")
    options.write_text(f"mip_rel_gap = 0\nthreads = 1\nlog_file = {path}.log\n")
    return options


def cbc(path):
    """The optimal objective, and the value of each variable that is not zero."""
    solution = Path(f"{path}.solution")
    log = run(cbcbox.cbc_bin_path(), path, "-solve", "-solution", solution)
    status, *lines = solution.read_text().splitlines()
    assert status.startswith("Optimal"), log
    # A line is a number, a name, a value and a cost. Stars go before a value that is a hair outside its bounds.
    rows = (line.lstrip("*").split() for line in lines)
    return float(status.split()[-1]), {name: float(value) for _, name, value, _ in rows}
