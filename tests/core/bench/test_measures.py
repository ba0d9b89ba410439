"""The report's measures, on runs whose histories are written out here."""

import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import makebuy
from makebuy.bench import Run
from makebuy.bench._report import forms, statistics, tables
from makebuy.bench._report.comparison import compare, score_runs
from makebuy.bench._report.significance import paired_tests
from makebuy.bench._store import StoredRun


@cache
def any_result():
    return makebuy.solve(makebuy.example("due-dates"))


def result(*plans, seconds=10.0, sense="min"):
    """Each plan is (seconds, objective)."""
    history = tuple(makebuy.Progress(when, objective, None) for when, objective in plans)
    objective = plans[-1][1] if plans else None
    status = "feasible" if plans else "unknown"
    return replace(any_result(), history=history, objective=objective, seconds=seconds, sense=sense, status=status)


def scores(*runs, target=0.01):
    """Each run is (label, instance, seed, result), with a time limit of 10 s."""
    configurations = {label: {"label": label, "options": {}} for label, *_ in runs}
    stored = [
        StoredRun(
            Run(instance=instance, model="m", label=label, solver="s", seed=seed, time_limit=10.0, result=outcome),
            instance,
            configurations[label],
        )
        for label, instance, seed, outcome in runs
    ]
    return score_runs(stored, target)


def rows(measure, *runs, **arguments):
    (comparison,) = compare(scores(*runs, **arguments))
    return [tuple(row) for row in measure(comparison).rows]


@pytest.mark.parametrize(
    ("outcome", "best", "integral"),
    [
        (result((1, 200), (3, 125), (7, 100)), 100, 1 + 2 * 0.5 + 4 * 0.2),
        (result((2, 125), seconds=2), 100, 2 + 8 * 0.2),
        (result((1, 50), (12, 100), seconds=12, sense="max"), 100, 1 + 9 * 0.5),
        (result((1, -5), (4, 100), sense="max"), 100, 4),
        (result((1, 7), (6, 0)), 0, 6),
        (replace(result((4, 125), seconds=4), history=()), 100, 4 + 6 * 0.2),
        (result(), 100, 10),
        (None, 100, 10),
    ],
)
def test_the_primal_integral_is_the_area_under_the_primal_gap(outcome, best, integral):
    assert statistics.primal_integral(outcome, best, 10) == pytest.approx(integral)


def test_time_to_target_counts_misses():
    runs = [
        ("a", "i", 1, result((1, 104), (2, 100))),
        ("a", "i", 2, result((5, 101))),
        ("a", "i", 3, result((1, 103), seconds=8)),
        ("b", "i", 1, result((1, 110))),
    ]
    assert [row[2:] for row in rows(tables.anytime, *runs)] == [("2 of 3", "5 s", "7.5 s"), ("0 of 1", "–", "–")]
    assert rows(tables.anytime, *runs, target=0.05)[0][2:] == ("3 of 3", "1 s", "2.33 s")


def test_the_spread_is_within_instances_and_not_between_them():
    runs = [("a", "i", seed, result((1, cost))) for seed, cost in enumerate((100, 102, 104))]
    runs += [("a", "j", seed, result((1, 1500))) for seed in range(3)]
    runs += [("b", "j", 0, result((1, 1000)))]
    assert rows(tables.seed_spread, *runs) == [("a", "2", "25%", "26%", "27%", "1%")]
    assert rows(tables.objectives, *runs) == [("i", "100", "102.0 ± 2.0", "–"), ("j", "1,000", "1,500", "1,000")]


@pytest.mark.parametrize(("instances", "verdict"), [(1, "too few"), (6, "too few"), (7, "a")])
def test_a_clean_sweep_of_too_few_instances_is_called_that(instances, verdict):
    """With a test of gaps and one of times, 2 × 2 / 2ⁿ is below 5% from n = 7, however many seeds there are."""
    runs = [
        (label, f"i{number}", seed, result((1, 100 + extra * (number + 1))))
        for number in range(instances)
        for label, extra in (("a", 0), ("b", 1))
        for seed in range(5)
    ]
    (comparison,) = compare(scores(*runs))
    listing = paired_tests(comparison)
    assert listing.rows[0][2:5] == ["gap", verdict, str(instances)]
    assert "With 7 it would" in listing.note


def test_a_large_sample_without_a_winner_is_not_called_too_small():
    differences = np.array([1.0, -1.0] * 10)
    assert statistics.too_small([20], [statistics.signed_rank_p(differences)], 0.05) == [False]


def awkward_scores(instances):
    names = [f"[i_{number}] 100% #$&{{~^\\}}" for number in range(instances)]
    return scores(*((label, name, 1, result((1, cost))) for name in names for label, cost in (("*a", 5), ("<b|", 6))))


@pytest.mark.parametrize(("instances", "environment"), [(2, "tabular"), (250, "longtable")])
def test_latex_escapes_names_marks_the_best_and_keeps_every_row(instances, environment):
    text = forms.as_latex(awkward_scores(instances)).decode()
    objectives = text[text.index("tab:m:objectives") :]
    assert objectives.count(r"& 5 & \textbf{5} & 6 \\") == instances
    assert "Bold marks the best mean" in text
    assert r"{[}i\_1] 100\% \#\$\&\{\textasciitilde{}\textasciicircum{}\textbackslash{}\} &" in objectives
    assert rf"\end{{{environment}}}" in objectives
    assert text.isascii()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_tables_and_figures_compile(tmp_path):
    (tmp_path / "tables.tex").write_bytes(forms.as_latex(awkward_scores(45)))
    (tmp_path / "figures.pdf").write_bytes(forms.as_pdf(awkward_scores(2)))
    body = r"\input{tables}\includegraphics[page=2]{figures}"
    paper = (
        rf"\documentclass{{article}}\usepackage{{booktabs,graphicx,longtable}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"]
    compiled = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert compiled.returncode == 0, compiled.stdout


def test_the_pdf_has_a_page_for_each_chart_and_no_type_3_font():
    pdf = forms.as_pdf(awkward_scores(2))
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 4
    assert b"/Type3" not in pdf
    with pytest.raises(makebuy.InputError, match="nothing to draw"):
        forms.as_pdf(scores(("a", "i", 1, None)))
