"""The shortcuts through Arrow must give what the usual way gives: the same instance, messages and bytes."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from makebuy._input import instances, large
from makebuy._output import arrow, delimited

HEADER = "job,processing_time,due_date,outsourcing_cost"
ROWS = [f"J{at},{1 + at % 7}.25,{20 + 3 * at},{100 + at}" for at in range(12)]


def outcome(path, **arguments):
    try:
        problem = makebuy.load(path, **arguments)
    except makebuy.InputError as error:
        return str(error)
    return problem.model.name, problem.digest, dict(problem.tables), problem.reading, problem.warnings


def takes_the_shortcut(path, **arguments):
    """Read both ways, and compare."""
    usual, found = outcome(path, **arguments), []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large, "LARGE_BYTES", 0)
        patch.setattr(large, "_HEAD", 130)
        shortcut = instances._by_shortcut
        patch.setattr(instances, "_by_shortcut", lambda *given: found.append(shortcut(*given)) or found[0])
        assert outcome(path, **arguments) == usual
    return found[0] is not None


@pytest.mark.parametrize(
    ("lines", "arguments", "short"),
    [
        ([HEADER, *ROWS], {}, True),
        (["Order,Minutes,Due in,Price,Part", *(f"{row},007" for row in ROWS)], {}, True),
        ([line.replace(",", "\t") for line in (HEADER, *ROWS)], {}, True),
        ([line.replace(",", ";").replace(".25", "") for line in (HEADER, *ROWS)], {}, True),
        ([HEADER, *ROWS, "Müller 7,1e1,+5, 3"], {"encoding": "utf-8"}, True),
        ([HEADER, *(f"J{at},2,202603{10 + at},5" for at in range(12))], {"settings": {"start": "2026-03-02"}}, True),
        ([HEADER, *(f"J{at},2,2026-03-{10 + at},5" for at in range(12))], {"settings": {"start": "2026-03-02"}}, True),
        ([line.replace(",", ";").replace(".25", ".250") for line in (HEADER, *ROWS)], {}, False),
        ([HEADER, *ROWS], {"decimal": "comma"}, False),
        (["Open orders", HEADER, *ROWS], {}, False),
        ([HEADER, *ROWS, "Total,46,438,1266"], {}, False),
        ([HEADER, *ROWS, ",46,438,1266"], {}, False),
        ([HEADER, *ROWS, "", "Printed on Monday"], {}, False),
        ([HEADER, *ROWS, HEADER, "K,1,2,3"], {}, False),
        ([HEADER, *ROWS, '"K, left",1,2,3'], {}, False),
        ([HEADER, *ROWS, "'=K,1,2,3"], {}, False),
        ([HEADER, *ROWS, "K,1,2,$3"], {}, False),
        ([HEADER, *ROWS, "K,inf,2,3"], {}, False),
        ([HEADER, *ROWS, "K,-1,2,3"], {}, False),
        ([HEADER, *ROWS, "J3,1,2,3"], {}, False),
        ([HEADER, *ROWS, "K,1,2,3,4"], {}, False),
    ],
)
def test_a_file_reads_the_same_by_the_shortcut(tmp_path, lines, arguments, short):
    (path := tmp_path / "jobs.csv").write_text("\r\n".join(lines) + "\r\n", "utf-8")
    assert takes_the_shortcut(path, **arguments) == short


ODD_CELLS = ["", " ", "0", "-0", "1.", ".5", "1.234", "1e400", "nan", "0x1", "1_0", "2:30", "n/a", "Sum", "99991231"]


@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(5, 11), st.integers(0, 3), st.sampled_from(ODD_CELLS)), max_size=3))
def test_odd_cells_below_the_head_read_the_same(tmp_path_factory, changes):
    rows = [row.split(",") for row in ROWS]
    for row, column, cell in changes:
        rows[row][column] = cell
    (path := tmp_path_factory.mktemp("large") / "jobs.csv").write_text("\n".join([HEADER, *map(",".join, rows)]))
    assert takes_the_shortcut(path) or changes


NUMBERS = st.one_of(st.floats(), st.floats(-1e11, 1e11), st.integers(-(2**54), 2**54).map(float), st.floats(0, 1e-3))
COLUMNS = [
    st.lists(NUMBERS, min_size=3, max_size=3).map(np.array),
    st.lists(st.integers(-9999, 10**6), min_size=3, max_size=3).map(lambda cents: np.array(cents) / 100),
    st.lists(st.integers(-9, 9), min_size=3, max_size=3).map(np.array),
    st.lists(st.booleans(), min_size=3, max_size=3).map(np.array),
    st.lists(st.none() | st.dates(), min_size=3, max_size=3).map(lambda days: np.array(days, "datetime64[D]")),
    st.lists(st.text("aé 7-", max_size=3), min_size=3, max_size=3),
    st.lists(st.text("a,\t\"\n\r\0'=\udc80", max_size=2), min_size=3, max_size=3),
    st.lists(st.none() | st.integers() | st.text(), min_size=3, max_size=3).map(lambda cells: np.array(cells, object)),
]


@settings(max_examples=400)
@given(st.lists(st.one_of(COLUMNS), min_size=1, max_size=3), st.sampled_from(",\t"), st.sampled_from(["a", "é,"]))
def test_a_table_is_written_the_same_by_the_shortcut(columns, delimiter, name):
    table = makebuy.Table({f"{name}{at}": column for at, column in enumerate(columns)})
    usual = delimited._table_bytes(table, delimiter)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "LARGE_CELLS", 0)
        assert delimited._table_bytes(table, delimiter) == usual


def test_an_ordinary_plan_takes_the_shortcut():
    plan = makebuy.solve(makebuy.example("late-jobs").replace(settings={"start": "2026-03-02"})).plan["jobs"]
    assert arrow.plain_rows(plan, ",").count(b"\n") == len(plan)


def test_arrow_is_loaded_only_for_a_large_file_and_never_brings_pandas(tmp_path):
    script = """
import sys, makebuy
for jobs, arrow in ((1000, False), (250_000, True)):
    makebuy.save(makebuy.generate("due-dates", {"jobs": jobs}), "jobs.csv")
    makebuy.save(makebuy.solve(makebuy.load("jobs.csv")), "plan.csv")
    assert ("pyarrow" in sys.modules, "makebuy._input.formats.arrow" in sys.modules) == (arrow, arrow)
makebuy.save(makebuy.example("due-dates"), "jobs.parquet")
makebuy.load("jobs.parquet")
assert "pandas" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=False).returncode == 0
