"""A known order book in any disguise gives the clean file's answer, or a message that names the cause."""

import csv
import io
import re
from datetime import date, datetime, timedelta

import pytest
import xlsxwriter
from hypothesis import event, given, settings
from hypothesis import strategies as st

import makebuy

START = date(2026, 3, 2)
# Name, hours, days to the due date, price, quantity. Brute force: buying K2 and K4, for 1,200 + 450, is cheapest.
JOBS = [
    ("K1", 6, 0, 2400, 40),
    ("K2", 4.5, 0, 1200, 200),
    ("K3", 9, 1, 3000, 50),
    ("K4", 1.5, 1, 450, 10),
    ("K5", 30, None, 100, 100),
    ("K6", 72, 14, None, 20),
]
OPTIMUM = 1650

TIMES = {
    "Hours": lambda hours, _: hours,
    "Run Time (min)": lambda hours, _: 60 * hours,
    "RunTimeSec": lambda hours, _: 3600 * hours,
    "Duration": lambda hours, _: f"{int(hours)}:{int(hours % 1 * 60):02}",
    "Time": lambda hours, _: f"{60 * hours:g} min",
    "Run (min/pc)": lambda hours, quantity: 60 * hours / quantity,
    "Run Time (min/1000)": lambda hours, quantity: 60_000 * hours / quantity,
    "Cycle Time (s)": lambda hours, quantity: 3600 * hours / quantity,
    "Run Time (shifts)": lambda hours, _: hours / 8,
    "Run Time (TMU)": lambda hours, _: 100_000 * hours,
}
PRICES = {
    "Subcontract Price": lambda price, _: price,
    "Quote (EUR)": lambda price, _: price,
    "Vendor Price ($/pc)": lambda price, quantity: price / quantity,
    "Buy price per 100": lambda price, quantity: 100 * price / quantity,
    "Quote (k€)": lambda price, _: price / 1000,
}
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d %b %Y", "%Y%m%d", "%y%m%d", "%Y-%m-%d 00:00:00.000", ""]
PLACEHOLDERS = ["", "NULL", "n/a", "0", "00000000", "99991231", "2958465", "1900-01-01", "9999-12-31", "TBD"]
CURRENCIES = ["{}", "{}", "{} €", "${}", "{} SEK", "CHF {}", "{} zł"]
EXTRAS = {
    "Customer": ["Total Energies", "Alder", "Birch", "Sum & Sons", "Cedar", "Dale"],
    "Status": ["Open", "Released", "O", "", "Firm", "NULL"],
    "Machine": ["Mill"] * 6,
    "Setup Hours": [0] * 6,
    "Order Date": ["2026-02-16"] * 6,
    "UoM": ["EA", "EA", "PCS", "EA", "EA", "EA"],
    "Priority": [1, 2, 3, 1, 2, 3],
    "Line": [1] * 6,
}
CAUSES = "shifts|'TMU'|multiples|one currency|--decimal|--date-order"


@st.composite
def disguises(draw):
    # One in four may hold what must be refused: the last two times, the last price, or a second currency.
    trapped = draw(st.sampled_from([False, False, False, True]))
    time_header = draw(st.sampled_from(list(TIMES)[: None if trapped else -2]))
    price_header = draw(st.sampled_from(list(PRICES)[: None if trapped else -1]))
    spelling, placeholder = draw(st.sampled_from(DATES)), draw(st.sampled_from(PLACEHOLDERS))
    form = draw(st.sampled_from(["comma", "semicolon", "workbook"]))
    grouped = draw(st.booleans())
    currencies = [draw(st.sampled_from(CURRENCIES if trapped or "(" not in price_header else ["{}"]))] * 6
    if trapped and draw(st.booleans()):
        currencies = ["{} JPY", *["{} EUR"] * 5]
    extras = draw(st.lists(st.sampled_from(list(EXTRAS)), unique=True, max_size=4))

    def figure(value, frame="{}"):
        if isinstance(value, str) or (form == "workbook" and frame == "{}"):
            return value
        text = f"{value:{',' * grouped}.10g}"
        return frame.format(text.translate(str.maketrans(",.", ".,")) if form == "semicolon" else text)

    def day(offset):
        due = START + timedelta(days=offset)
        return due.strftime(spelling) if spelling else (due - date(1899, 12, 30)).days

    rows = [["Order No", time_header, "Promised Date", price_header, "Qty", *extras]]
    subtotals = draw(st.sampled_from([None, "Subtotal", "Total week", ""]))
    for index, (name, hours, offset, price, quantity) in enumerate(JOBS):
        time = figure(TIMES[time_header](hours, quantity))
        quote = "" if price is None else figure(PRICES[price_header](price, quantity), currencies[index])
        due = placeholder if offset is None else day(offset)
        rows.append([name, time, due, quote, quantity, *(EXTRAS[extra][index] for extra in extras)])
        if subtotals is not None and index % 2:
            group = JOBS[index - 1 : index + 1]
            times = [TIMES[time_header](job[1], job[4]) for job in group]
            total = TIMES[time_header](sum(job[1] for job in group), 1) if isinstance(times[0], str) else sum(times)
            rows.append([subtotals, figure(total), "", "", "", *[""] * len(extras)])
    if "Status" in extras:
        rows.append(["K7", 99, day(0), 1, 1, *("Done" if extra == "Status" else EXTRAS[extra][0] for extra in extras)])
    order = draw(st.permutations(range(len(rows[0]))))
    return form, [["Open orders"]] * draw(st.integers(0, 1)) + [[row[at] for at in order] for row in rows]


def written(folder, form, rows):
    if form == "workbook":
        with xlsxwriter.Workbook(folder / "book.xlsx") as book:
            sheet = book.add_worksheet()
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        return folder / "book.xlsx"
    text = io.StringIO()
    csv.writer(text, delimiter="," if form == "comma" else ";").writerows(rows)
    (folder / "book.csv").write_text(text.getvalue(), encoding="utf-8")
    return folder / "book.csv"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("disguises")


def test_the_clean_file():
    rows = [
        {
            "job": name,
            "processing_time": hours,
            "due_date": None if days is None else datetime(2026, 3, 2 + days),
            "outsourcing_cost": price,
        }
        for name, hours, days, price, _ in JOBS
    ]
    assert makebuy.solve(makebuy.load(rows, settings={"start": START})).objective == OPTIMUM


@settings(max_examples=250)
@given(disguise=disguises())
def test_the_clean_answer_or_its_cause(folder, disguise):
    path = written(folder, *disguise)
    try:
        problem = makebuy.load(path, settings={"start": START})
    except makebuy.InputError as error:
        event("refused")
        assert re.search(CAUSES, str(error))  # noqa: PT017
        return
    event("read")
    assert "JPY" not in str(disguise)
    if problem.model.name == "shop":
        quantities = problem.tables["jobs"]["quantity"]
        hours = problem.tables["operations"]["unit_time"] * quantities
        jobs = {name: problem.tables["jobs"][name] for name in ("job", "due_date", "outsourcing_cost")}
        jobs["status"] = problem.tables["operations"]["status"]
        problem = makebuy.load(jobs | {"processing_time": hours.round(9)}, settings={"start": START})
    assert problem.times.tolist() == pytest.approx([job[1] for job in JOBS])
    assert makebuy.solve(problem, threads=1).objective == pytest.approx(OPTIMUM)
