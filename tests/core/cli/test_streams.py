"""Standard output that is full, closed or narrow, and a disk that fills."""

import io
import os
import pty
import resource
import subprocess
import sys
from pathlib import Path

import pytest

import makebuy
from makebuy._cli import main


@pytest.fixture
def run(tmp_path):
    (tmp_path / "jobs.csv").write_text("job,processing_time,due_date,outsourcing_cost\nA,2,3,10\nB,2,3,4\n")

    def command(line, **keywords):
        keywords = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | keywords
        return subprocess.run(
            [sys.executable, "-B", "-m", "makebuy", *line.split()], cwd=tmp_path, check=False, **keywords
        )

    return command


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
@pytest.mark.parametrize("line", ["solve jobs.csv", "solve jobs.csv --json", "example due-dates", "--help"])
def test_a_full_standard_output_is_one_line_and_status_2(run, line):
    with Path("/dev/full").open("w") as full:
        done = run(line, stdout=full)
    assert done.returncode == 2
    assert done.stderr == b"Error: standard output cannot be written: No space left on device\n"


def test_a_closed_standard_output_does_not_lose_the_files(run, tmp_path):
    done = run("solve jobs.csv -o plan.json", preexec_fn=lambda: os.close(1))
    assert done.returncode == 2
    assert done.stderr == b"Wrote plan.json\nError: standard output cannot be written: it is closed\n"
    assert makebuy.load_result(tmp_path / "plan.json").status == "optimal"


def test_a_reader_that_has_gone_ends_the_command_quietly(run):
    reading, writing = os.pipe()
    os.close(reading)
    done = run("solve jobs.csv", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("most_bytes", [500, 7200])
def test_a_workbook_that_does_not_fit_is_one_line(run, tmp_path, most_bytes):
    """The larger limit holds each part of the workbook, but not the whole."""
    done = run(
        "solve jobs.csv -o plan.xlsx", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, [most_bytes] * 2)
    )
    assert (done.returncode, done.stderr) == (2, b"Error: plan.xlsx: it cannot be written: File too large\n")
    assert [path.name for path in tmp_path.iterdir()] == ["jobs.csv"]


@pytest.mark.parametrize(("chosen", "expected"), [(None, "東京 − 1".encode()), ("cp1252", rb"\u6771\u4eac - 1")])
def test_a_pipe_with_a_code_page_loses_no_name(tmp_path, monkeypatch, chosen, expected):
    job = {"job": "東京 − 1", "processing_time": 2, "due_date": 1, "outsourcing_cost": 1}
    makebuy.save(makebuy.load([job]), tmp_path / "jobs.json")
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    if chosen:
        monkeypatch.setenv("PYTHONIOENCODING", chosen)
    with pytest.raises(SystemExit, match="0"):
        main(["solve", str(tmp_path / "jobs.json")])
    assert expected in pipe.buffer.getvalue()


def test_the_live_line_has_no_escape_codes(run):
    ours, theirs = pty.openpty()
    run("solve jobs.csv --solver ga --option iterations=1000000 --option stall=1000000 --time-limit 0.5", stderr=theirs)
    shown = os.read(ours, 10_000)
    os.close(theirs)
    os.close(ours)
    assert b"best" in shown
    assert b"\x1b" not in shown
