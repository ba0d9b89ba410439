"""Exports as ERP systems write them load untouched, and give the plan that was worked out by hand."""

import csv
import io
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

import makebuy

CASES = Path(__file__).parents[2] / "cases"
MONDAY = {"start": "2026-03-02"}


@pytest.fixture
def read(tmp_path):
    def load(text, name="export.csv", settings=MONDAY, **hints):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return makebuy.load(tmp_path / name, settings=settings, **hints)

    return load


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name.replace("_", " "))
            for row, cells in enumerate(csv.reader(io.StringIO(text))):
                sheet.write_row(row, 0, cells)
    return path


def cells(problem, table, *columns):
    return [tuple(row[name] for name in columns) for row in problem.tables[table]]


def solved(problem):
    result = makebuy.solve(problem, time_limit=2, threads=1)
    assert makebuy.check(problem, result).feasible
    return result


def said(problem):
    return " ".join([*problem.warnings, *problem.reading])


def test_an_export_with_every_habit():
    problem = makebuy.load(CASES / "shop-export.csv", settings=MONDAY)
    result = solved(problem)
    assert (len(result.plan["jobs"]), len(result.plan["operations"]), result.objective) == (3, 8, 7)
    assert result.plan["jobs"]["Customer"].tolist() == ["Alder Ltd", "Birch Inc", "Cedar Co"]
    for warning in ("the job's total", "earliest was taken for job '7088'", "skipped row 8", "no prices were found"):
        assert warning in " ".join(result.notes)


@pytest.mark.parametrize("suffix", [".json", ".toml", ".xlsx", ""])
def test_what_was_read_is_saved_and_read_again_unchanged(tmp_path, suffix):
    problem = makebuy.load(CASES / "shop-export.csv", settings=MONDAY)
    makebuy.save(problem, tmp_path / f"saved{suffix}")
    assert makebuy.load(tmp_path / f"saved{suffix}").digest == problem.digest == problem.replace().digest


def test_job_totals_and_two_statuses(read):
    problem = read("""\
Job,Customer,Material,Material Lead Days,Part_Number,Total Est Hours,Status,Operation #,AMT Workcenter,\
Operation Status,Outsource Vendor,Outsourcing Lead Days,Make Qty,Order_Date,Promised_Date
810,Kerr,6061 BAR,14,A-1,16,Active,0,SAW,O,NULL,0,10,2/2/2026,3/2/2026
810,Kerr,6061 BAR,14,A-1,16,Active,1,MILL,O,NULL,0,10,2/2/2026,3/2/2026
810,Kerr,6061 BAR,14,A-1,16,Active,2,NULL,O,ANODISE CO,2,10,2/2/2026,3/2/2026
811,Lomax,NULL,NULL,B-7,40,Closed,0,SAW,O,NULL,0,5,2/16/2026,2/27/2026
812,Lomax,1018,3,B-8,4,Active,0,SAW,C,NULL,0,5,2/16/2026,3/2/2026
812,Lomax,1018,3,B-8,4,Active,1,MILL,S,NULL,0,5,2/16/2026,3/2/2026
""")
    assert cells(problem, "jobs", "total_time", "quantity") == [(16, 10), (40, 5), (4, 5)]
    assert problem.tables["operations"]["status"].tolist() == ["open", "open", "open", "done", "done", "running"]
    assert problem.tables["operations"][2]["lead_time"] == 2
    # 810 saws on Monday, mills on Tuesday and is back on Thursday.
    assert solved(problem).objective == 3
    assert "'Material Lead Days'" in problem.warnings[-1] + problem.warnings[-2]


def test_vendors_in_the_work_centre_column(read):
    problem = read("""\
Job`Job_Operation`WC_Vendor`Operation_Service`Vendor`Sched_Start`Sched_End`Sequence`Status`Est_Total_Hrs
5001`91237`LATHE`NULL`NULL`2026-03-09 06:00:00.000`2026-03-09 11:00:00.000`1`O`5.0
5001`91240`SAW`NULL`NULL`2026-03-06 06:00:00.000`2026-03-06 08:00:00.000`0`O`2.0
5001`91238`HEATCO`HEAT TREAT`HEATCO`NULL`NULL`2`O`0.0
5002`91301`SAW`NULL`NULL`NULL`NULL`0`C`1.5
5002`91302`LATHE`NULL`NULL`NULL`NULL`1`S`2.0
""")
    assert cells(problem, "operations", "step", "machine", "supplier", "processing_time")[:3] == [
        ("1", "LATHE", "", 5),
        ("0", "SAW", "", 2),
        ("2", "", "HEATCO", 0),
    ]
    assert solved(problem).plan["jobs"]["finish"].max() == 8 + 7


def test_times_per_thousand_and_a_stand_in_centre(read):
    problem = read("""\
Product Name,Order Processing Date,Promised Delivery Date,Quantity Required,Operation,Process Type,Machine Number,\
Run Time (min/1000),Cycle Time (seconds),Setup time (seconds)
Clip,2026-03-03,2026-03-03,3000,Op10,In House,M2,60,3.6,0
Clip,2026-03-03,2026-03-03,3000,Op2,In House,M1,100,6,1800
Ring,2026-02-20,2026-03-06,600,Op1,In House,M1,,12,900
Ring,2026-02-20,2026-03-06,600,Op2,Outsource,OutSrc,2400,144,0
""")
    hours = [3000 * problem.tables["operations"][row]["unit_time"] for row in range(3)]
    assert hours == pytest.approx([3, 5, 10])
    assert problem.tables["operations"]["setup_time"].tolist() == [0.0, 0.5, 0.25, 0.0]
    assert cells(problem, "operations", "machine", "lead_time")[3] == ("", pytest.approx(1))
    # Clip is released on the day that it is due, and needs eight and a half hours.
    assert solved(problem).objective == 1


ORDERS = """\
SONumber,SKUCode,LineItem,Qty,DueDate,Priority,Status,StartNoEarlier,CommittedDueDate
SO-1,HUB,1,40,2026-03-04,High,Open,2026-03-02,2026-03-02
SO-1,PIN,2,100,2026-03-03,Low,Open,2026-03-03,
SO-2,HUB,1,500,2026-03-02,Low,Cancelled,,2026-03-09
"""


def test_order_lines_with_routings_by_part(tmp_path):
    routings = (
        "SKUCode,OpSeq,WorkCenter,SetupMin,Run (min/pc)\nHUB,10,Lathe,60,9\nHUB,20,Drill,0,3\nPIN,10,Lathe,0,1.2\n"
    )
    problem = makebuy.load(workbook(tmp_path / "erp.xlsx", Sales_Orders=ORDERS, Routings=routings), settings=MONDAY)
    assert cells(problem, "jobs", "job", "due_date")[:2] == [("SO-1-1", date(2026, 3, 2)), ("SO-1-2", date(2026, 3, 3))]
    result = solved(problem)
    assert (result.plan["jobs"]["job"].tolist(), result.objective) == (["SO-1-1", "SO-1-2"], 1)
    assert problem.fault("operations", 2, "machine", "").row == 4
    with pytest.raises(makebuy.InputError, match="row 3, column 'SKUCode' \\(part\\): 'PIN' has no routing"):
        makebuy.load(workbook(tmp_path / "b.xlsx", orders=ORDERS, routings=routings[:-21]), settings=MONDAY)


def test_orders_without_any_time_say_so(read):
    result = solved(read(ORDERS))
    assert len(result.plan["jobs"]) == 2
    assert "no column says how long the work takes" in " ".join(result.notes)


CLEAN = """\
job,step,machine,setup_time,processing_time,quantity,due_date,outsourcing_cost
A,10,Saw,0.5,2,20,2026-03-02,400
A,20,Mill,1,5,20,2026-03-02,400
B,10,Saw,0,1,10,2026-03-13,300
B,20,Mill,0.25,4,10,2026-03-13,300
"""
ROWS = CLEAN.partition("\n")[2]
SAME_SHOP = {
    "camel case": "JobNum,OprSeq,ResourceGrpID,EstSetHours,EstProdHours,ProdQty,ReqDueDate,SubcontractPrice\n" + ROWS,
    "upper case": "WORKORDER_BASE_ID,SEQUENCE_NO,RESOURCE_ID,SETUP_HRS,RUN_HRS,DESIRED_QTY,WANT_DATE,VENDOR_QUOTE\n"
    + ROWS,
    "dotted": "Prod. Order No.,Operation No.,Work Center No.,Setup Time,Run Time,Quantity,Due Date,Buy Price\n" + ROWS,
    "terse": "WO #,Op,W/C,Set-up (h),Run (h),Order Qty,Need By,Quote\n" + ROWS,
    "wordy": "Manufacturing Order,Routing Step,Assigned Work Centre,Planned Setup Hours,Expected Duration (hours),"
    "Lot Size,Customer Requested Delivery Date,Outsourcing Price USD\n" + ROWS,
    "first row only": """\
Job,Seq,Machine,Setup,Hours,Qty,Due,Subcontract Price
A,10,Saw,0.5,2,20,2026-03-02,400
A,20,Mill,1,5,NULL,NULL,NULL
B,10,Saw,0,1,10,2026-03-13,300
B,20,Mill,0.25,4,,,
""",
    "grouped report": """\
Open jobs by number,,,,,,,
Job,Seq,Machine,Setup,Hours,Qty,Due,Subcontract Price
A,,,,,20,3/2/2026,$400
,10,Saw,0.5,2,,,
,20,Mill,1,5,,,
Total A,,,1.5,7,,,
B,,,,,10,3/13/2026,$300
,10,Saw,0,1,,,
,20,Mill,0.25,4,,,
,,,0.25,5,,,
Grand Total,,,1.75,12,,,
Page 1 of 1,,,,,,,
""",
    "a total of every column": CLEAN + "Total,60,,1.75,12,60,,1400\n",
    "a join over deliveries": CLEAN + "A,10,Saw,0.5,2,20,2026-03-20,400\nB,20,Mill,0.25,4,10,2026-03-13,300\n",
    "abbreviations": "Job #,Op#,WC,Est. S/U Hrs,Hrs Left,Qty Due,Cust Due,Quote\n" + ROWS,
    "a date for each operation too": """\
JobNum,OprSeq,Resource,Setup,Run,Qty,DueDate,ReqDueDate,Quote
A,10,Saw,0.5,2,20,2/25/2026,3/2/2026,400
A,20,Mill,1,5,20,2/27/2026,3/2/2026,400
B,10,Saw,0,1,10,3/10/2026,3/13/2026,300
B,20,Mill,0.25,4,10,3/12/2026,3/13/2026,300
""",
    "a column of units": """\
Order,Activity,Work center,Setup,Setup unit,Machine time,Unit,Target qty,Basic finish date,Quote per piece
A,10,Saw,30,MIN,2,H,20,20260302,20
A,20,Mill,1,H,300,MIN,20,20260302,20
B,10,Saw,0,MIN,1,H,10,20260313,30
B,20,Mill,15,MIN,4,H,10,20260313,30
""",
}


@pytest.mark.parametrize("name", SAME_SHOP)
def test_the_same_shop(read, name):
    assert read(SAME_SHOP[name]).digest == read(CLEAN).digest


def test_a_workbook_with_a_sheet_for_each_table(tmp_path, read):
    path = workbook(
        tmp_path / "shop.xlsx",
        Work_Orders="Job No,Qty,Promised,Subcontract Price\nA,20,2026-03-02,400\nB,10,2026-03-13,300",
        Sheet2="Job No,Op No,Machine,Setup (min),Run (h)\nA,10,Saw,30,2\na,20,Mill,60,5\nB,10,Saw,0,1\nB,20,Mill,15,4",
        Work_Centres="Name,Number of machines,Working hours,Rate ($/h)\nMill,2,Mon-Fri 06:00-22:00,0",
        Maintenance="Machine,Start,End\nSaw,2026-03-03 08:00,2026-03-03 12:30",
    )
    problem, flat = makebuy.load(path, settings=MONDAY), read(CLEAN)
    assert all(problem.tables[name] == flat.tables[name] for name in ("operations", "jobs"))
    assert cells(problem, "machines", "count", "shifts") == [(2, "Mon-Fri 06:00-22:00")]
    assert str(problem.tables["downtime"][0]["to"]) == "2026-03-03 12:30:00"
    assert solved(problem).objective == 0


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Run Time (min/1000)", "1500"),
        ("Run (sec/pc)", "90"),
        ("Minutes each", "1.5"),
        ("Rate (pcs/hr)", "40"),
        ("Parts per hour", "40"),
        ("Hrs/100", "2.5"),
        ("Cycle Time", "0:01:30"),
    ],
)
def test_times_per_piece(read, header, cell):
    problem = read(f"Job,Qty,{header},Due Date,Quote\nA,200,{cell},2026-03-02,9\n")
    assert (problem.model.name, problem.tables["operations"][0]["unit_time"]) == ("shop", pytest.approx(0.025))


@pytest.mark.parametrize(
    ("header", "settings", "lead_time"),
    [
        ("Lead Days", MONDAY, 3),
        ("Lead Time (weeks)", MONDAY, 21),
        ("Vendor lead hours", MONDAY, 0.125),
        ("Lead Days", {}, 72),
    ],
)
def test_lead_times(read, header, settings, lead_time):
    problem = read(f"Job,Machine,Hours,Vendor,{header}\nA,Saw,2,,\nA,,,Holt,3\n", settings=settings)
    assert problem.tables["operations"][1]["lead_time"] == lead_time


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            CLEAN.replace("5,20,2026-03-02,400", "5,20,2026-03-02,450"),
            "row 3, column outsourcing_cost: job 'A' has 450 here, but 400 in row 2",
        ),
        (CLEAN.replace("4,10,", "4,11,"), "row 5, column quantity: job 'B' has 11 here, but 10 in row 4"),
        ("Job,Machine,Run (min/pc),Due\nA,Saw,3,2026-03-02\n", "no column has a quantity"),
        ("Job,Machine,Hours,Lead Time (working days)\nA,Saw,2,\nA,,,3\n", "it is in working days"),
        ("Job,Machine,Effort,Quote\nA,Saw,3,5\nB,Mill,3,5\n", "if one of 'Effort' does, pass --column processing_time"),
        (
            "Job,Step,Machine,Hours,Must\nA,1,Saw,2,\nA,2,Mill,2,buy\n",
            "row 3, column 'Must' \\(pin\\): job A is pinned",
        ),
    ],
)
def test_a_fault_names_the_users_own_cell(read, text, message):
    with pytest.raises(makebuy.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            "Job,Machine,Hours,Move Hrs,Actual Hrs\nA,Saw,2,1,3\nB,Mill,2,1,3\n",
            "the times in 'Move Hrs' are not planned",
        ),
        ("Job,Machine,Hours,Alt Machine\nA,Saw,2,Mill\nB,Mill,2,\n", "'Alt Machine' is not used; to offer a choice"),
        ("Job,Machine,Hours\nA,Saw/Mill,2\nB,Mill,2\n", "'Saw/Mill' is planned as a machine of its own"),
    ],
)
def test_what_an_export_holds_beyond_the_model_is_warned_of(read, text, warning):
    assert warning in " ".join(read(text).warnings)


def test_steps_with_names_run_in_row_order(read):
    problem = read("Job,Operation,Machine,Hours\nA,Turn,Lathe,2\nA,Deburr,Bench,1\nA,Clean,Bench,1\n")
    assert solved(problem).plan["operations"]["step"].tolist() == ["1 Turn", "2 Deburr", "3 Clean"]


def test_equal_hours_under_a_plain_header_are_each_steps_own_unless_asked(read):
    text = "Job,Step,Machine,Hours\nA,1,Saw,2\nA,2,Mill,2\nB,1,Saw,3\nB,2,Mill,3\n"
    assert read(text).tables["operations"]["processing_time"].tolist() == [2, 2, 3, 3]
    assert "--column total_time='Hours'" in said(read(text))
    assert cells(read(text, columns={"total_time": "Hours"}), "jobs", "total_time") == [(2,), (3,)]


def test_a_price_and_lead_time_belong_to_the_step_or_the_job_as_they_stand(read):
    header = "Job,Machine,Hours,Due,Vendor,Lead Days,Subcontract Price\n"
    step = read(header + "A,Saw,2,2026-03-09,,0,0\nA,OSP,0,2026-03-09,Holt,3,80\n")
    assert cells(step, "operations", "machine", "lead_time", "step_price") == [("Saw", None, None), ("", 3, 80)]
    job = read(header + "A,Saw,9,2026-03-02,Holt,3,80\nB,Mill,2,2026-03-09,,,\n")
    assert cells(job, "jobs", "outsourcing_cost", "buy_lead_time") == [(80, 3), (None, None)]


BOOK = "Job,Hours,Due Date,Subcontract Price,{}\nA,6,2026-03-02,400,{}\nB,6,2026-03-03,300,{}\n"


@pytest.mark.parametrize(
    ("extra", "model"),
    [
        (("Machine", "Mill", "mill"), "due-dates"),
        (("Machine", "Mill", "Saw"), "shop"),
        (("Operation", "Turn", "Face"), "due-dates"),
        (("Setup", "0", "0"), "due-dates"),
        (("Setup", "yes", "no"), "due-dates"),
        (("Setup (min)", "0", "20"), "shop"),
        (("Release Date", "2026-02-02", "2026-03-02"), "due-dates"),
        (("Release Date", "2026-02-02", "2026-03-03"), "shop"),
        (("Order Date", "01/02/2026", "soon"), "due-dates"),
        (("Vendor", "Holt", "Kerr"), "due-dates"),
        (("Qty", "5", "many"), "due-dates"),
        (("Penalty per day", "50", ""), "shop"),
    ],
)
def test_a_file_goes_to_shop_only_for_what_shop_alone_honours(read, extra, model):
    problem = read(BOOK.format(*extra))
    assert problem.model.name == model
    if model == "due-dates":
        assert problem.digest == read(BOOK.format("Remark", "a", "b")).digest


def test_a_setting_or_a_column_of_shop_leads_there(read):
    text = BOOK.format("Cell name", "North", "South").replace("Cell name", "Where")
    assert read(text, settings=MONDAY | {"budget": 5}).model.name == "shop"
    assert read(text, columns={"machine": "Where"}).model.name == "shop"


def test_hours_that_hold_the_setup_stay_with_one_machine(read):
    assert read(BOOK.format("Setup Hours", "1", "2").replace(",Hours", ",Total Hours")).model.name == "due-dates"


def test_without_prices_the_columns_that_might_be_one_are_named(read):
    text = "Job,Part,Hours,Due Date,Angebot\nA,P-1,6,2026-03-02,400\nB,P-2,6,2026-03-02,300\n"
    problem = read(text, "jobs.csv")
    assert (problem.model.name, solved(problem).objective) == ("shop", 1)
    assert "numbers are 'Angebot'; if one is the price, pass --column outsourcing_cost=HEADER" in said(problem)
    assert makebuy.solve(read(text, columns={"outsourcing_cost": "Angebot"})).objective == 300
