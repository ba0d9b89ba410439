"""Ordinary layouts are read, and a column that matters is honoured or warned of."""

import re

import pytest

import makebuy

CLEAN = "job,processing_time,due_date,outsourcing_cost\nK1,6,2026-03-02,400\nK2,4,2026-03-02,300\nK3,5,2026-03-04,200\n"
ROWS = CLEAN.partition("\n")[2]
K1, K2, K3 = ROWS.splitlines(keepends=True)
HEADER = "Job,Hours,Due Date,Subcontract Price\n"
SAME = {
    "two rows": "Job,Run,Due,Subcontract\nNumber,Hours,Date,Price\n" + ROWS,
    "a group over the prices": "Order,,,Subcontract,Selling\nJob,Hours,Due,Price,Price\n" + ROWS.replace("\n", ",9\n"),
    "a unit above": ",minutes,,EUR\nJob,Time,Due,Price\n"
    + ROWS.replace(",6,", ",360,").replace(",4,", ",240,").replace(",5,", ",300,"),
    "a rate below": "Job,Time,Due,Price,Qty\n,min/1000,,,\n"
    + "K1,180,2026-03-02,400,2000\nK2,240,2026-03-02,300,1000\nK3,600,2026-03-04,200,500\n",
    "side notes": HEADER + K1.replace("\n", ",,ask Pat first\n") + K2 + K3 + ",,,,,Key\n,,,,,12\n",
    "a side note with no gap": HEADER + K1.replace("\n", ",ring them again\n") + K2 + K3,
    "headings in the first column": HEADER + "Week ten,,,\n" + K1 + K2 + "Later:,,,\n" + K3,
    "named subtotals": HEADER + K1 + K2 + "Alder Total,10,,700\n" + K3 + "Birch Total,5,,200\nTotal,15,,900\n",
    "unnamed subtotals": HEADER + K1 + K2 + ",10,,700\n" + K3 + ",5,,200\n,15,,900\n",
    "a footer": HEADER + ROWS + "\n(3 rows affected)\nPrinted 2 March by Pat\n",
    "closed rows that lack figures": "Job,Hours,Due,Quote,Order Status\n"
    + ROWS.replace("\n", ",Released\n")
    + "K4,,,,90 - Closed\nK5,x,soon,1,CANCELED\nK1,1,2026-01-01,1,REL TECO\n",
    "a tick for done": "Job,Hours,Due,Quote,Completed\n" + ROWS.replace("\n", ",no\n") + "K4,9,2026-03-02,1,yes\n",
    "a share done": "Job,Hours,Due,Quote,% Complete\n" + ROWS.replace("\n", ",1\n") + "K4,9,2026-03-02,1,100\n",
    "a row number before a name": "No.,Name,Hours,Due,Quote\n1," + K1 + "2," + K2 + "3," + K3,
    "one line an order": "Order,Line,Hours,Due,Quote\n"
    + ROWS.replace(",", ",1,", 1).replace("K2,", "K2,1,").replace("K3,", "K3,2,"),
    "tildes": (HEADER + ROWS).replace(",", "~"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_order_book(load_text, name):
    assert load_text(SAME[name], model="due-dates").digest == load_text(CLEAN).digest


def test_a_name_that_only_looks_like_a_total_is_a_job(load_text):
    problem = load_text(HEADER + K1 + "Total station,3,,\n" + K2 + "Sum,1,2026-03-04,5\n")
    assert problem.jobs["job"].tolist() == ["K1", "Total station", "K2", "Sum"]
    assert "row 5 as data" in problem.warnings[0]


def test_an_orders_items_are_its_lines(load_text):
    assert load_text("Order,Item,Hours,Due,Quote\nS1,10,6,8,4\nS1,20,6,8,3\n").jobs["job"].tolist() == [
        "S1-10",
        "S1-20",
    ]


def test_a_job_without_its_figures_is_no_heading(load_text):
    with pytest.raises(makebuy.InputError, match=r"row 3, column 'Hours'.*empty"):
        load_text(HEADER + K1 + "K9,,,\n" + K2)


def test_any_delimiter_may_be_named(load_text):
    text = (HEADER + ROWS).replace(",", "¤")
    assert load_text(text, delimiter="¤").digest == load_text(CLEAN).digest
    with pytest.raises(makebuy.InputError, match="--delimiter"):
        load_text(text)


def test_unknown_headers_are_listed_with_the_nearest_model_or_name(load_text):
    with pytest.raises(
        makebuy.InputError, match=r"seen are 'Auftragsart', 'Zeit' and 'Job'.*nearest model is due-dates"
    ):
        load_text("Auftragsart,Zeit,Job\n1,2,3\n")
    with pytest.raises(makebuy.InputError, match='--column due_date="Promissed Dte"'):
        load_text("Job,Hours,Quote,Promissed Dte\nA,1,2,3\n")
    with pytest.raises(makebuy.InputError, match="'c11' and 8 more"):
        load_text(f"Job,Hours,Quote,{','.join(f'c{n}' for n in range(20))}\nA,1,2\n")


def with_column(header, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(CLEAN.splitlines(), (header, *cells), strict=True))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (with_column("Work Center", "Saw", "Mill", "Saw"), "all the work is planned on one machine.*--model shop"),
        (with_column("Setup Hours", "1", "0", "2"), 'setup_time.*--column setup_time="Setup Hours"'),
        (with_column("Earliest Start", "2026-03-04", "", ""), "release_date"),
        (with_column("Late Fee", "5", "5", "9"), "late_penalty"),
        (with_column("Transit Time", "1", "2", "1"), "delivery_time.*--model late-jobs"),
        (with_column("Vendor Lead Days", "1", "20", "1"), "lead_time"),
        (with_column("Promised Date", "2026-03-02", "", ""), "'due_date' was taken as due_date"),
        (with_column("Make or Buy", "make", "", ""), "--column pin="),
        (with_column("Status", "On hold", "Open", "Open"), "'On hold' are planned as open"),
        (with_column("Status", "Open", "In progress", "Open"), "K2 may be bought although work has begun"),
        (with_column("Quote Status", "Rejected", "Open", "Open"), "marks as closed or inactive are planned too"),
        (with_column("Line", "Line A", "Line B", "Line A"), "--column machine='Line'"),
        (with_column("Predecessor", "", "K1", ""), "in any order"),
        (HEADER + ROWS.replace("03-04", "03-04T09:00Z"), "names time zones"),
        (HEADER + ROWS.replace("300", "0.00"), "K2 be bought for nothing"),
    ],
)
def test_what_could_change_the_answer_is_in_the_results_notes(load_text, text, warning):
    problem = load_text(text, model="due-dates")
    assert [said for said in problem.warnings if re.search(warning, said)]
    assert set(problem.warnings) <= set(makebuy.solve(problem.replace()).notes)


@pytest.mark.parametrize(
    "column",
    [
        ("Customer", "Alder", "Birch", "Cedar"),
        ("Description", "a", "b", "c"),
        ("Machine", "Mill", "Mill", "Mill"),
        ("Setup Hours", "0", "0", ""),
        ("Order Date", "2026-02-02", "2026-02-03", "2026-02-04"),
        ("Qty", "1", "2", "3"),
        ("Unit Price", "1", "2", "3"),
        ("Part", "P1", "P2", "P1"),
        ("Margin", "1", "2", "3"),
    ],
)
def test_a_harmless_column_is_only_noted(load_text, column):
    problem = load_text(with_column(*column))
    assert (problem.warnings, problem.digest) == ((), load_text(CLEAN).digest)
    assert f"carried along: {column[0]!r}" in problem.reading[0]


@pytest.mark.parametrize(
    ("model", "table", "header", "cell", "warning"),
    [
        ("batches", "products", "Holding cost", 2, "batches has nothing like it"),
        ("batches", "costs", "Capacity", 5, "move it to the table suppliers"),
        ("batches", "suppliers", "Status", "Inactive", "closed or inactive are planned too"),
        ("hedging", "products", "Opening stock", 9, "see the model network"),
        ("network", "firms", "Setup time", 3, "see the model shop"),
    ],
)
def test_every_model_warns(model, table, header, cell, warning):
    example = makebuy.example(model)
    columns = {**example.tables[table].columns, header: [cell] * len(example.tables[table])}
    problem = makebuy.load({"model": model, **example.settings, **example.tables, table: columns})
    assert warning in problem.warnings[0]


def test_a_setting_on_the_command_line_ignores_the_files_decimal_mark(load_text):
    text = "job;processing_time;due_date;outsourcing_cost\nA;2,5;8;1.200,50\n"
    for hints in ({}, {"decimal": "comma"}):
        assert load_text(text, settings={"hours_per_day": "7.500"}, **hints).settings["hours_per_day"] == 7.5


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        ("Wałek napędowy|Tuleja łożyska", "cp1250"),
        ("Hřídel čerpadla|Příruba", "cp1250"),
        ("Tengelykapcsoló|Fűtőszál", "cp1250"),
        ("ВАЛ НАСОСА|КОРПУС", "cp1251"),
        ("Dişli çark|Bağlantı mili", "cp1254"),
        ("Veržlė|Įvorė šoninė", "cp1257"),
        ("เพลาปั๊ม|หน้าแปลน", "cp874"),
        ("Άξονας αντλίας|Φλάντζα", "cp1253"),
        ("泵轴|法兰盘", "gbk"),
        ("펌프 축|플랜지", "cp949"),
        ("Gehäuse|Größe", "cp1252"),
        ("£5 bracket|Ø 20 shaft", "cp1252"),
    ],
)
def test_code_pages(tmp_path, names, encoding):
    rows = "".join(f"{name},1,2,3\n" for name in names.split("|"))
    (tmp_path / "jobs.csv").write_bytes((HEADER + rows).encode(encoding))
    assert makebuy.load(tmp_path / "jobs.csv").jobs["job"].tolist() == names.split("|")
