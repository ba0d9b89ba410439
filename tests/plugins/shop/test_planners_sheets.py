"""What a planner types beside the declared columns is honoured or warned of. Optima are worked out by hand."""

from datetime import date, datetime

import openpyxl
import pytest

import makebuy

MONDAY = {"start": "2026-03-02"}
# Sixteen hours on the mill, due on Tuesday night: two default days just suffice, and otherwise it is bought for 70.
TIGHT = {
    "operations": "job,step,machine,processing_time\nA,1,Mill,16",
    "jobs": "job,due_date,outsourcing_cost\nA,2026-03-03,70",
}


@pytest.fixture
def read(tmp_path):
    def load(sheets, settings=MONDAY):
        for name, text in sheets.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return makebuy.load(tmp_path, "shop", settings=settings)

    return load


def optimum(problem):
    result = makebuy.solve(problem, threads=1)
    assert result.status == "optimal"
    return result.objective


def said(problem):
    return " ".join([*problem.warnings, *problem.notes()])


@pytest.mark.parametrize(("red", "blue"), [("dark red", "BLUE"), ("Dark  Red", "Blue"), ("DarkRed", "b lue")])
def test_families_that_differ_in_case_or_spacing_keep_their_changeovers(read, red, blue):
    sheets = {
        "operations": f"job,machine,processing_time,family\nA,Mill,1,{red}\nB,Mill,1,{blue}",
        "machines": "machine,family\nMill,DARK RED",
        "changeovers": "from_family,to_family,time\nDark Red,Blue,5\nBlue,Dark Red,7",
    }
    problem = read(sheets, {})
    assert optimum(problem) == 1 + 5 + 1
    assert f"{red!r} as 'Dark Red'" in said(problem)
    assert problem.replace().digest == problem.digest


def test_families_with_a_changeover_between_them_stay_apart(read):
    sheets = {
        "operations": "job,machine,processing_time,family\nJ,Mill,1,a\nK,Mill,1,A",
        "changeovers": "from_family,to_family,time\na,A,5\nA,a,7",
    }
    assert optimum(read(sheets, {})) == 7


def test_a_family_that_no_changeover_names_is_pointed_out(read):
    sheets = {
        "operations": "job,machine,processing_time,family\nJ,Mill,1,Red\nK,Mill,1,Blue\nL,Mill,1,Blu",
        "changeovers": "from_family,to_family,time\nRed,Blue,5\nBlue,Red,5",
    }
    assert "takes nothing: Blu." in said(read(sheets, {}))


@pytest.mark.parametrize(
    ("more", "makespan"),
    [
        ({}, 6),
        ({"machines": "machine,count\nMILL 1,2"}, 3),
        ({"downtime": "machine,from,to\nmill1,0,4"}, 10),
        ({"machines": "machine\nMill 1\nmill 1"}, 3),
    ],
)
def test_machines_that_differ_in_case_or_spacing_are_one_unless_both_are_listed(read, more, makespan):
    operations = "job,machine,processing_time\nA,Mill 1,3\nB,mill 1,3"
    assert optimum(read({"operations": operations} | more, {})) == makespan


@pytest.mark.parametrize(
    ("changeovers", "note"),
    [("time\nRed,Blue,5", "the way back takes nothing"), ("Rinse\nRed,Blue,5\nBlue,Red,5", "No changeover has a time")],
)
def test_changeovers_that_take_nothing_are_pointed_out(read, changeovers, note):
    operations = "job,machine,processing_time,family\nJ,Mill,1,Red\nK,Mill,1,Blue"
    assert note in said(read({"operations": operations, "changeovers": f"from_family,to_family,{changeovers}"}, {}))


@pytest.mark.parametrize(("first", "second"), [("Mill 01", "Mill 1"), ("10", "10.0"), ("CNC1", "CNC-1")])
def test_machines_that_differ_in_zeros_or_punctuation_are_pointed_out(read, first, second):
    problem = read({"operations": f"job,machine,processing_time\nA,{first},3\nB,{second},3"}, {})
    assert f"differ only in spelling: {first} / {second}." in said(problem)


def test_a_cost_per_hour_is_honoured(read):
    assert optimum(read(TIGHT | {"machines": "Machine,Cost/hr\nMill,4"})) == 4 * 16


def test_full_width_letters_name_the_same_machine(read):
    assert optimum(read({"operations": "job,machine,processing_time\nA,Saw,3\nB,Ｓａｗ,3"}, {})) == 6


def test_a_space_between_digits_tells_machines_apart(read):
    assert optimum(read({"operations": "job,machine,processing_time\nA,Line 1 1,3\nB,Line 11,3"}, {})) == 3


def test_the_steps_of_a_job_in_two_spellings_stay_in_order(read):
    assert optimum(read({"operations": "job,step,machine,processing_time\nWO 7,1,Saw,3\nwo7,2,Mill,3"}, {})) == 6


def test_jobs_in_two_spellings_that_each_have_a_first_step_stay_apart(read):
    problem = read({"operations": "job,step,machine,processing_time\na,1,Saw,3\nA,1,Mill,3"}, {})
    assert optimum(problem) == 3
    assert "different jobs, although their names differ only in spelling: a / A" in said(problem)


def test_a_closed_job_is_left_out_however_its_steps_spell_it(read):
    sheets = {"operations": "job,machine,processing_time\nk1,Saw,9\nK2,Saw,1", "jobs": "job,status\nK1,Closed\nK2,Open"}
    assert optimum(read(sheets, {})) == 1


@pytest.mark.parametrize("header", ["Hours per day", "Hrs/Day", "Daily Hours", "Capacity per day"])
@pytest.mark.parametrize(("hours", "cost"), [("7.5", 70), ("8", 0), ("24", 0), ("", 0)])
def test_a_machines_hours_per_day_are_honoured(read, header, hours, cost):
    assert optimum(read(TIGHT | {"machines": f"Machine,{header}\nMill,{hours}\nSaw,1"})) == cost


@pytest.mark.parametrize(("hours", "shifts"), [(7.5, "08:00-15:30"), (20, "04:00-24:00"), (24, "00:00-24:00")])
def test_hours_per_day_begin_at_eight_or_end_at_midnight(read, hours, shifts):
    problem = read(TIGHT | {"machines": f"Machine,Hours per day\nMill,{hours}"})
    assert problem.tables["machines"]["shifts"].tolist() == [shifts]


def test_more_hours_than_a_day_has_are_refused(read):
    with pytest.raises(makebuy.InputError, match=r"row 2, column .Hours per day.*at most 24"):
        read(TIGHT | {"machines": "Machine,Count,Hours per day\nMill,4,32"})


def test_shifts_come_before_hours_per_day(read):
    problem = read(TIGHT | {"machines": "Machine,Shifts,Hours per day\nMill,Mon 06:00-22:00,4"})
    assert optimum(problem) == 0
    assert "'Hours per day' is not used for Mill, as shifts" in said(problem)


@pytest.mark.parametrize("header", ["Machines Available", "Available Units", "No. of Machines", "Qty Available"])
def test_the_number_of_machines_is_honoured(read, header):
    sheets = {
        "operations": "job,machine,processing_time\nA,Mill,3\nB,Mill,3",
        "machines": f"Work Center,{header}\nMill,2",
    }
    assert optimum(read(sheets, {})) == 3


@pytest.mark.parametrize(
    ("table", "header", "cell", "advice"),
    [
        ("machines", "Available from", "2026-03-04", "a row in the table downtime"),
        ("machines", "Down Until", "2026-03-04", "a row in the table downtime"),
        ("machines", "Efficiency", "85%", "allow for it in the table"),
        ("machines", "Capacity (h/day)", "7.5", "allow for it in the table"),
        ("machines", "Shifts per day", "2", "allow for it in the table"),
        ("machines", "Working Days", "Tue-Fri", "allow for it in the table"),
        ("machines", "Shift Start", "10:00", "allow for them"),
        ("machines", "Workdays", "Mon-Sat", "the setting workdays"),
        ("operations", "Hours per day", "16", "the setting hours_per_day"),
        ("operations", "Machines Available", "2", "move it to the table machines"),
        ("operations", "Qty Complete", "40", "give only what remains"),
        ("operations", "CompletedQty", "40", "give only what remains"),
        ("jobs", "Quantity Shipped", "40", "give only what remains"),
        ("downtime", "Repeat", "weekly", "each closure a row"),
        ("downtime", "Units Down", "1", "allow for it in the table"),
    ],
)
def test_a_column_that_is_not_honoured_is_warned_of(read, table, header, cell, advice):
    sheets = TIGHT | {"machines": "machine\nMill", "downtime": "machine,from,to\nMill,2026-04-01,2026-04-02"}
    headers, row = sheets[table].split("\n")
    problem = read(sheets | {table: f"{headers},{header}\n{row},{cell}"})
    (warning,) = [warning for warning in problem.warnings if repr(header) in warning]
    assert advice in warning


def test_names_and_zeros_get_no_warning(read):
    sheets = {
        "operations": "job,step,machine,processing_time,Qty Complete\nA,1,Mill,16,0",
        "machines": "machine,Description,Serial No,Location\nMill,Haas VF-2,100234,Bay 2",
    }
    assert read(TIGHT | sheets).warnings == ()


def test_codes_are_not_offered_as_prices(read):
    operations = (
        "job,machine,processing_time,Material,Alloy,Drawing,Ours,Theirs,Others\n"
        "A,Mill,3,BAR-40,6061 BAR,DWG 12,$40,EUR 12.5,7 kr"
    )
    assert "columns of numbers are 'Ours', 'Theirs' and 'Others';" in said(read({"operations": operations}, {}))


def test_a_running_step_is_said_to_wait_its_turn(read):
    operations = "job,step,machine,processing_time,status\nA,1,Mill,3,running\nB,1,Mill,1,open"
    assert "other work may go first: A step 1." in said(read({"operations": operations}, {}))


@pytest.mark.parametrize(
    ("closed", "finish"),
    [
        ("from,to\nMill,2026-03-02 12:00,2026-03-03 00:00", datetime(2026, 3, 3, 12)),
        ("from,to\nMill,2026-03-02 00:00,2026-03-03T00:00:00", datetime(2026, 3, 3, 16)),
        ("from,to\nMill,2 March 2026,3 March 2026 12:00 AM", datetime(2026, 3, 3, 16)),
        ("From Date,From Time,To Date,To Time\nMill,2026-03-02,12:00,2026-03-03,00:00", datetime(2026, 3, 3, 12)),
        ("from,to\nMill,2026-03-02 12:00,2026-03-02 24:00", datetime(2026, 3, 3, 12)),
        ("from,to\nMill,2026-03-02 12:00,2026-03-03", datetime(2026, 3, 4, 12)),
        # A closure of no length shows an export that writes 00:00 after every date.
        ("from,to\nMill,2026-03-02 00:00,2026-03-02 00:00", datetime(2026, 3, 3, 16)),
        (
            "from,to\nMill,2026-03-02 00:00,2026-03-02 00:00\nMill,2026-03-03 00:00,2026-03-04 00:00",
            datetime(2026, 3, 5, 16),
        ),
    ],
)
def test_downtime_to_a_written_midnight_ends_at_that_midnight(read, tmp_path, closed, finish):
    problem = read({"operations": "job,machine,processing_time\nA,Mill,8", "downtime": f"machine,{closed}"})
    assert makebuy.solve(problem, "dispatch").plan["jobs"]["finish_at"].tolist() == [finish]
    makebuy.save(problem, tmp_path / "saved.json")
    assert makebuy.load(tmp_path / "saved.json").digest == problem.digest


def test_downtime_to_a_whole_date_is_said_to_close_it():
    downtime = [{"machine": "Mill", "from": datetime(2026, 3, 2, 12), "to": date(2026, 3, 3)}]
    operations = [{"job": "A", "machine": "Mill", "processing_time": 8}]
    problem = makebuy.load({"model": "shop", "operations": operations, "downtime": downtime} | MONDAY)
    assert "written with 00:00: Mill until the end of 2026-03-03." in said(problem)


@pytest.mark.parametrize("form", ["mapping", "typed.xlsx", "saved.xlsx", "saved.json", "saved.toml", "saved"])
def test_a_date_and_a_midnight_in_one_column_stay_what_they_were(tmp_path, form):
    """Each machine is always open, and works for an hour once its downtime ends."""
    ends = {"Mill": date(2026, 3, 3), "Saw": datetime(2026, 3, 3), "Press": datetime(2026, 3, 3, 9)}
    tables = {
        "operations": [{"job": name, "machine": name, "processing_time": 1} for name in ends],
        "machines": [{"machine": name, "shifts": "24/7"} for name in ends],
        "downtime": [{"machine": name, "from": date(2026, 3, 2), "to": end} for name, end in ends.items()],
    }
    problem = makebuy.load(tables, "shop", settings=MONDAY)
    if form == "typed.xlsx":
        book = openpyxl.Workbook()
        for name, rows in tables.items():
            sheet = book.create_sheet(name)
            for line in (rows[0], *(row.values() for row in rows)):
                sheet.append(list(line))
        book.save(tmp_path / form)
    elif form != "mapping":
        makebuy.save(problem, tmp_path / form)
    if form != "mapping":
        problem = makebuy.load(tmp_path / form, settings=MONDAY)
    jobs = makebuy.solve(problem, "dispatch").plan["jobs"]
    assert dict(zip(jobs["job"], jobs["finish"], strict=True)) == {"Mill": 48 + 1, "Saw": 24 + 1, "Press": 33 + 1}
    assert problem.replace().digest == problem.digest


def one_job_due_at_4(header, **arguments):
    """Ten hours of work that are 6 late for 6, or bought for 70."""
    job = {"job": "A", header: 4, "outsourcing_cost": 70}
    step = {"job": "A", "machine": "Mill", "processing_time": 10}
    return makebuy.load({"model": "shop", "tardiness_cost": 1, "jobs": [job], "operations": [step]}, **arguments)


@pytest.mark.parametrize("header", ["deadline", "Hard Deadline", "Drop Dead Date", "No Later Than", "Cancel Date"])
def test_a_hard_deadline_stays_hard_without_a_due_date(header):
    assert optimum(one_job_due_at_4(header)) == 70


def test_a_column_that_is_named_as_the_deadline_stays_hard():
    assert optimum(one_job_due_at_4("Boat Sails", columns={"deadline": "Boat Sails"})) == 70


def test_a_plain_deadline_is_the_due_date_with_a_warning():
    problem = one_job_due_at_4("Deadline")
    assert optimum(problem) == 6
    assert "head the column 'Hard Deadline'" in said(problem)


@pytest.mark.parametrize(("hours", "cost"), [("", 30), ("0", 0)])
def test_a_step_with_a_price_and_no_time_is_outside_where_no_machine_is_named(read, hours, cost):
    operations = f"job,step,processing_time,step_price\nA,1,2,\nA,2,{hours},30"
    problem = read({"operations": operations, "jobs": "job,due_date\nA,9"}, {"tardiness_cost": 1})
    assert optimum(problem) == cost


@pytest.mark.parametrize(
    ("shifts", "reading"),
    [
        ("Mon-Fri 2-10pm", "'2-10pm' as 14:00-22:00"),
        ("Mon-Fri 9am-5", "'9am-5' as 09:00-17:00"),
        ("Mon-Fri 8:00-12:00 and 1:00-5:00", "read '1:00-5:00' as 01:00-05:00;"),
        ("Mon-Fri 7-11 and 6-9", "read '6-9' as 06:00-09:00;"),
        ("Mon-Fri 6-22; Sat 6-12", None),
        ("Mon-Fri 01:00-05:00 and 9am-5pm", None),
    ],
)
def test_shifts_that_leave_am_or_pm_unsaid_get_a_warning(read, shifts, reading):
    warnings = " ".join(read(TIGHT | {"machines": f"machine,shifts\nMill,{shifts}"}).warnings)
    assert reading in warnings if reading else "in the shifts" not in warnings


@pytest.mark.parametrize(
    ("header", "steps", "is_reordered"),
    [("step", ("Saw", "Mill"), True), ("Op", "SM", True), ("Op", "AB", False), ("step", ("20", "10"), False)],
)
def test_steps_that_their_names_put_in_another_order_get_a_warning(read, header, steps, is_reordered):
    problem = read({"operations": f"job,{header},machine,processing_time\nA,{steps[0]},M1,1\nA,{steps[1]},M2,1"})
    assert ("alphabetical order" in said(problem)) == is_reordered


@pytest.mark.parametrize(
    ("operations", "makespan", "words"),
    [
        ("Job,Machine,Setup Hours,Total Hours\nA,Saw,2,8\nB,Mill,1,5", 8, "taken to include 'Setup Hours'"),
        ("Job,Machine,Setup Hours,Total Hours\nA,Saw,2,8\nA,Mill,1,8", 11, "'Setup Hours' is added"),
        ("Job,Machine,Qty,Cycle Time,Processing Time\nA,Saw,80,0.1,8\nB,Mill,40,0.1,4", 8, ""),
        ("Job,Machine,Qty,Cycle Time,Processing Time\nA,Saw,80,0.1,3\nB,Mill,40,0.1,1", 11, "the quantity is added"),
    ],
)
def test_time_is_never_silently_counted_twice(read, operations, makespan, words):
    problem = read({"operations": operations}, {})
    assert optimum(problem) == pytest.approx(makespan)
    assert words in said(problem)


@pytest.mark.parametrize(
    ("header", "cell", "is_planned"),
    [
        ("Est Complete", "2026-03-05", True),
        ("Planned Complete", "2026-03-05", True),
        ("Complete", "2026-02-27", False),
        ("Status", "Shipped (partial)", True),
        ("Status", "Open - Invoiced", True),
        ("Status", "In Progress / Invoiced", True),
        ("Status", "90 - Closed", False),
        ("Status", "PCNF TECO", False),
        ("Status", "Open - Cancelled", False),
    ],
)
def test_only_work_that_is_surely_over_is_left_out(read, header, cell, is_planned):
    problem = read({"operations": f"Job,Machine,Hours,{header}\nA,Saw,4,{cell}\nB,Mill,6,"})
    assert ("A" in [job.name for job in problem.view.jobs]) == is_planned
    assert ("planned as open" in said(problem)) == is_planned
