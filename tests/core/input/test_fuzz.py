"""The parsers written here neither crash nor hang on text that is nearly right.

MAKEBUY_FUZZ=100 makes the run a hundred times as long.
"""

import os
import random
import time
from contextlib import suppress

import pytest

import makebuy
from makebuy._input.units.parsing import header_unit
from makebuy._schema.cells import read_cell
from makebuy._schema.conventions import Conventions
from makebuy_batches.periods.labels import Label
from makebuy_hedging.plant.distributions import rescale
from makebuy_shop.instance.shifts import parse_shifts

LENGTH = int(os.environ.get("MAKEBUY_FUZZ", "1"))
NUMBERS = "0 1 7 12 24 31 53 60 1000 2026 9999 46083 20260302 99991231 202610 1e308 1e999 -1 0.5 ½ ² ٣ ９"
WORDS = "h min per pc kg k EUR kr W Mar pm T Mon Total NULL each week nan inf Done Outside"
PIECES = [*NUMBERS.split(), *WORDS.split(), *",.:/-–()[]%$€\"'=#*; \t\n\x00\ud800\xa0", ""]
CELLS = [
    *("1,234.50 €", "(5)", "99.5%", "2:30", "PT30H30M00S", "1h 30m", "90 min", "4 $/pc", "03/04/2026 2:30 PM"),
    *("2026-03-04T09:00:00+01:00", "4 March 2026", "20260302", "2026-W10", "KW 10/2026", "Mar 2", "Nov-26"),
]
HEADERS = ["Run Time (min/1000)", "Price per 100 kg [US$]", "SetupHrs", "Rate (pcs/hr)", "Due (hh:mm)", "Qty ('000)"]
BOOKS = [
    "Job,Hours,Due Date,Quote ($/pc),Qty,Status,Line\n"
    "A,2:30,2026-03-02 09:00,4,10,Open,1\nA,3,20260304,5,2,,2\nTotal,5.5,,,,,",
    "Job,Op,W/C,Total Hours,Cycle (s/pc),Vendor,Lead Days,Qty,Due,Price,Op Status,Status,Process Type,Promised Date\n"
    "A,1,Saw,4,2,,0,9,3/13/2026,5,O,Active,In house,\nA,2,Holt,4,,Holt,3,9,3/13/2026,5,S,Active,Outsource,3/16/2026\n"
    ",3,Mill,4,1,,,,,,,,,",
    "Job;Machine;Setup (min);Run;Unit;Release Date;Deadline\nA;Saw;5;1,5;H;46083;46090\nB;Mill;0;20;MIN;0;260320",
]
DEMANDS = [
    "Product,2026-W52,2026-W53,2027-W01,Buy Price\nBird,1,2,3,5",
    "Year,Week,Product,Qty (kg),Buy Price\n2026,52,Bird,1,5\n2027,1,Bird,1,5",
    "Month,Bird,Buy Price\nDec,1,5\nJan,2,5",
    "Date,Product,Qty,Buy Price\n2026-03-02,Bird,1,5\n2026-03-09,Bird,1,5",
]


def mutated(rng, text):
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(text))
        insert = rng.choice(PIECES) * rng.choice([1, 1, 1, 1, 2, 3000])
        text = text[:at] + insert + text[at + rng.choice([0, 0, 1, 2, 6]) :]
    return text


def with_other_cells(rng, text):
    rows = [line.split(",") for line in text.split("\n")]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice(rows)
        row[rng.randrange(len(row))] = rng.choice(rng.choice([PIECES, CELLS, HEADERS, rng.choice(rows)]))
    return "\n".join(map(",".join, rows))


def run(count, attempt, expected):
    rng = random.Random(count)
    for _ in range(count * LENGTH):
        state, began = rng.getstate(), time.process_time()
        with suppress(expected):
            attempt(rng)
        assert time.process_time() - began < 2, f"too slow after the state {hash(state)}"


@pytest.mark.parametrize("kind", ["number", "integer", "fraction", "moment", "dates", "datetime", "boolean"])
def test_cells(kind):
    field = makebuy.Field("x", kind, "", unit="time")
    run(300, lambda rng: read_cell(field, mutated(rng, rng.choice(CELLS)), Conventions()), ValueError)


@pytest.mark.parametrize(
    ("parse", "samples"),
    [
        (header_unit, HEADERS),
        (lambda text: Label(text).first_day("week") if not Label(text).is_count else None, CELLS),
        (lambda text: rescale(text, 1 / 24), ["weibull(1.5, 480)", "empirical(1; 2,5; 3)", "normal(1, 9)", "20"]),
        (parse_shifts, ["Mon-Fri 06:00-22:00; Sat 06:00-12:00", "Mon, Wed 22:00-06:00"]),
    ],
    ids=["units", "periods", "distributions", "shifts"],
)
def test_small_languages(parse, samples):
    run(500, lambda rng: parse(mutated(rng, rng.choice(samples))), ValueError)


def test_delimited_text(tmp_path):
    def attempt(rng):
        text = rng.choice([mutated, with_other_cells])(rng, rng.choice(BOOKS))
        (tmp_path / "book.csv").write_bytes(text.encode(errors="replace"))
        makebuy.load(tmp_path / "book.csv", settings=rng.choice([{}, {"start": "2026-03-02"}])).notes()

    run(400, attempt, makebuy.InputError)


def test_tables_of_demand(tmp_path):
    (tmp_path / "products.csv").write_text("product,production_time\nBird,2")
    (tmp_path / "suppliers.csv").write_text("supplier,capacity,setup_cost\nNorth,9,1")
    (tmp_path / "costs.csv").write_text("supplier,product,production_cost\nNorth,Bird,1")

    def attempt(rng):
        text = rng.choice([mutated, with_other_cells, lambda _, same: same])(rng, rng.choice(DEMANDS))
        (tmp_path / "demand.csv").write_bytes(text.encode(errors="replace"))
        closed = ",".join(rng.choices([*CELLS[-6:], "3", "W3"], k=2))
        (tmp_path / "unavailable.csv").write_text("supplier,from,to" + f"\nNorth,{closed}" * (rng.random() < 0.2))
        start = rng.choice([None, None, rng.choice(CELLS + PIECES)])
        length = rng.choice([None] * 9 + ["day", "week", "month", "period"])
        problem = makebuy.load(tmp_path, "batches", settings={"start": start, "period_length": length})
        periods = problem.tables["demand"]["period"].tolist()
        assert [problem.periods.number(problem.periods.label(period)) for period in periods] == periods
        assert problem.replace().digest == problem.digest

    run(300, attempt, makebuy.InputError)
