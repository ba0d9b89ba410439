"""`makebuy fit`, against logs that are worked out by hand and logs that are drawn from known distributions."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy import optimize, stats

import makebuy
from benchmarks.hedging.logs import covered, draw, fits_of, write_log
from makebuy._cli import main
from makebuy_hedging.downtime.fitting import candidates
from makebuy_hedging.downtime.histories import Sample
from makebuy_hedging.downtime.spans import merged

LOG = """machine,start,end,reason
A,2026-03-02 00:00,2026-03-02 12:00,pump
A,2026-03-02 06:00,2026-03-03 00:00,seal
A,2026-03-05 00:00,2026-03-06 00:00,overhaul
A,2026-03-07 00:00,2026-03-07 00:02,jam
A,2026-03-09 00:00,2026-03-12 00:00,pump
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(flags="", log=LOG, status=0):
        if log is not None:
            Path("log.csv").write_text(log)
        outcome = CliRunner().invoke(main, shlex.split(f"fit log.csv {flags}"), catch_exceptions=False)
        assert outcome.exit_code == status, outcome.output
        return json.loads(outcome.stdout) if "--json" in flags else outcome.output

    return invoke


def means(found):
    return [fit["figures"]["mean"]["estimate"] for fit in found["fits"]]


def test_overlaps_merge_planned_and_short_stops_drop_out_and_the_last_up_time_is_censored(run):
    found = run("--planned overhaul --shortest 5 --until 2026-03-20 --json")
    # Up for 6 days less the overhaul's 1, and then for 8 without a failure. Down for 1 day and for 3.
    assert found["facilities"] == [
        {"facility": "A", "time_to_failure": "exponential(13)", "time_to_repair": "exponential(2)"}
    ]
    counts = [found["stoppages"][0][name] for name in ("rows", "planned", "merged", "short", "breakdowns")]
    assert counts == [5, 1, 1, 1, 2]
    assert any("only 1 of them" in note for note in found["notes"])


def test_time_not_worked_does_not_count(run):
    log = "start,end\n2026-03-06 15:00,2026-03-09 09:00\n2026-03-10 09:00,2026-03-10 15:00\n"
    in_shifts = run("--shift 'mon-fri 08:00-16:00' --json", log)
    Path("days.csv").write_text("date,start,end\n" + "".join(f"2026-03-{day:02},08:00,16:00\n" for day in (6, 9, 10)))
    in_file = run("--worked days.csv --until '2026-03-10 15:00' --hours-a-day 8 --json", log)
    # Down for 2 hours across the weekend, up for 8, and down for 6.
    assert means(in_file) == pytest.approx([1, 0.5])
    assert np.multiply(means(in_shifts), in_shifts["hours_a_day"]) == pytest.approx([8, 4], rel=1e-4)


def test_a_calendar_that_runs_on_after_the_log_adds_no_up_time(run):
    log = "start,end\n2026-03-02 08:00,2026-03-02 10:00\n2026-03-03 10:00,2026-03-03 12:00\n"
    Path("days.csv").write_text("date,start,end\n" + "".join(f"2026-03-{day:02},08:00,16:00\n" for day in range(2, 12)))
    found = run("--worked days.csv --json", log)
    # Up for 8 hours between the stoppages, and for the 4 that are left of the second day.
    assert means(found) == pytest.approx([1.5, 0.25])
    assert any("days.csv, rows 4" in note and "--until" in note for note in found["notes"])

    covered_in_full = run("--worked days.csv --until 2026-03-12 --json", log)
    assert means(covered_in_full) == pytest.approx([9.5, 0.25])
    assert not any("--until" in note for note in covered_in_full["notes"])


@pytest.mark.parametrize(("until", "is_suspect"), [("2026-03-14", False), ("2026-09-01", True)])
def test_a_last_time_far_longer_than_all_others_gets_a_warning(run, until, is_suspect):
    log = "start,duration (h)\n" + "".join(f"2026-03-{day:02} {day:02}:00,{1 + day % 3}\n" for day in range(1, 13))
    notes = run(f"--until {until} --distribution exponential --json", log)["notes"]
    assert any("when the log ends, and no other over" in note for note in notes) == is_suspect


@pytest.mark.parametrize(
    ("log", "flags"),
    [
        ("start,duration (h)\n2026-03-02 22:00,6\n2026-03-05 04:00,18\n", ""),
        ("start,duration\n2026-03-02 22:00,360\n2026-03-05 04:00,1080\n", "--unit minutes"),
        ("start,duration\n2026-03-02 22:00,6:00:00.2\n2026-03-05 04:00,18:00:00\n", ""),
        ("Date;From;To\n05.03.2026;04:00;22:00\n02.03.2026;22:00;04:00\n", "--date-order dmy"),
        (
            "a,b\n2026-03-02 22:00,2026-03-03 04:00\n2026-03-05 04:00,2026-03-05 22:00\n",
            "--column start=a --column end=b",
        ),
    ],
)
def test_one_log_in_many_forms(run, log, flags):
    assert means(run(f"{flags} --json", log)) == pytest.approx([2, 0.5])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2026-03-03 00:00", "2026-03-01 00:00", ("row 3", "ends before it starts")),
        ("2026-03-05 00:00", "soon", ("row 4", "soon")),
        ("2026-03-05 00:00", "", ("row 4", "empty")),
        ("2026-03-06 00:00", "", ("row 4", "last stoppage")),
        ("A,2026-03-07", ",2026-03-07", ("row 5", "facility")),
        ("start,", "xyz,", ("--column start=HEADER",)),
    ],
)
def test_a_bad_log_gets_its_row_and_cause(run, old, new, words):
    text = run(log=LOG.replace(old, new), status=2)
    assert all(word in text for word in ("log.csv", *words)), text


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--planned lunch", "no row has 'lunch'"),
        ("--shift always", "mon-fri 06:00-22:00"),
        ("--until 2020-01-01", "before the first stoppage"),
        ("--shortest 99999", "two breakdowns"),
        ("-o log.csv", "overwrite the log"),
        ("--plot fits.doc", ".png"),
    ],
)
def test_bad_flags_are_refused(run, flags, words):
    assert words in run(flags, status=2)


def test_the_clock_agrees_with_counting_minutes():
    rng = np.random.default_rng(0)
    for _ in range(50):
        starts = rng.integers(0, 60, (2, 6))
        ends = starts + rng.integers(0, 12, (2, 6))
        minutes = np.arange(80)[:, None, None]
        worked, planned = ((starts <= minutes) & (minutes < ends)).any(axis=2).T
        clock = merged(starts[0], ends[0]).without(merged(starts[1], ends[1]))
        assert clock.elapsed(np.arange(1, 81)).tolist() == (worked & ~planned).cumsum().tolist()


def test_a_censored_weibull_solves_its_likelihood_equation():
    times = 7 * np.random.default_rng(1).weibull(1.8, 60)
    seen, cut = times[times < 8], np.minimum(times, 8)

    def score(shape):
        return (cut**shape @ np.log(cut)) / (cut**shape).sum() - 1 / shape - np.log(seen).mean()

    shape = optimize.brentq(score, 0.1, 10)
    scale = ((cut**shape).sum() / len(seen)) ** (1 / shape)
    (fit,) = candidates(Sample(seen, cut[times >= 8]), "weibull")
    assert fit.parameters == pytest.approx((shape, scale), rel=1e-3)


@pytest.mark.parametrize("truth", ["weibull(2.5, 11)", "gamma(0.5, 14)", "lognormal(10, 12)"])
def test_the_true_kind_is_chosen_from_many_times(truth):
    rng = np.random.default_rng(2)
    times = np.array([draw(truth, rng) for _ in range(1500)])
    assert truth.startswith(candidates(Sample(times, np.empty(0)))[0].kind)


@pytest.mark.parametrize("truth", ["exponential(10)", "weibull(1.5, 11)", "gamma(0.7, 14)", "lognormal(10, 8)"])
def test_intervals_hold_the_truth_at_the_stated_rate(truth):
    hits = [list(covered(fit, truth).values()) for fit in fits_of(truth, 60, 220, seed=7, pool=False)]
    assert np.sum(hits, axis=0).min() >= stats.binom.ppf(0.001, len(hits), 0.95)


def test_heavy_censoring_does_not_bias_the_fit():
    """The histories are so short that the complete times alone would give far too short a mean."""
    (fit,) = fits_of("weibull(1.5, 11)", 1000, 22, seed=3, pool=True)
    assert fit["censored"] > fit["complete"] / 2
    assert all(covered(fit, "weibull(1.5, 11)").values())


def test_times_that_no_distribution_fits_stand_for_themselves(run):
    starts = np.datetime64("2026-01-01T01:00") + np.arange(150) * np.timedelta64(29, "h")
    log = "start,minutes\n" + "".join(f"{start},{(5, 300)[number % 2]}\n" for number, start in enumerate(starts))
    found = run("--json", log)
    assert found["fits"][1]["distribution"] == "empirical"
    assert means(found)[1] == pytest.approx(152.5 / 1440, rel=1e-4)


def test_a_log_goes_through_to_a_solved_plant(run):
    write_log(Path("log.csv"), "weibull(1.5, 400)", "weibull(2, 9)", machines=1, days=12_000, seed=4)
    Path("log.csv").write_text(Path("log.csv").read_text().replace("M0", "main plant"))
    plant = makebuy.example("hedging").replace(settings={"policy": "regular", "horizon": 20_000})
    makebuy.save(plant, "plant.json")
    assert "times are kept for Second plant" in run("--plant plant.json -o fitted.json --plot fits.svg", None)
    assert "rates would be lost" in run("-o plant.json", None, status=2)
    run("-o rows.csv", None)
    fitted = makebuy.load("fitted.json")
    assert fitted.tables["facilities"]["time_to_failure"][0] in Path("rows.csv").read_text()
    assert fitted.digest != plant.digest
    assert "(chosen)" in Path("fits.svg").read_text()
    assert makebuy.solve(fitted, time_limit=None, threads=1).status == "feasible"
