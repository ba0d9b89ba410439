"""Whatever a header or a cell says about units is converted, or stops the run by name."""

import pytest

import makebuy


def book(time=("Hours", "2", "3"), price=("Quote", "400", "300"), more=("Qty", "100", "50")):
    columns = (("Job", "A", "B"), time, ("Due Date", "2026-03-02", "2026-03-03"), price, more)
    return "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "time",
    [
        ("Run Time (min)", "120", "180"),
        ("Run Time [sec]", "7200", "10800"),
        ("Run_Time_Mins", "120", "180"),
        ("RunTimeSeconds", "7200", "10800"),
        ("Duration in minutes", "120", "180"),
        ("Duration (m)", "120", "180"),
        ("Duration (Minuten)", "120", "180"),
        ("Duration (hh:mm)", "2:00", "3:00"),
        ("Duration (min)", "120:00", "180:00"),
        ("Duration (min)", "2 h", "180"),
        ("Hours (est.)", "2", "3"),
        ("Duration", "120 min", "3 hrs"),
        ("Duration", "120min", "180min"),
        ("Duration", "2h 0m", "3"),
        ("Run Time (min/pc)", "1.2", "3.6"),
        ("Run Time (sec/part)", "72", "216"),
        ("Run Time (minutes each)", "1.2", "3.6"),
        ("Run Time (h per 1 000 pcs)", "20", "60"),
        ("Run Time (min/100)", "120", "360"),
        ("Run Time (min/lot)", "120", "180"),
        ("Run Time per Unit (min)", "1.2", "3.6"),
        ("Unit Run Time (min)", "1.2", "3.6"),
        ("Run Time", "1.2 min/pc", "3 h"),
        ("Run Time (pcs/hr)", "50", "16.666666666666668"),
    ],
)
@pytest.mark.parametrize("model", [None, "due-dates"])
def test_times_come_out_in_hours(load_text, time, model):
    problem = load_text(book(time=time), model=model)
    if problem.model.name == "shop":
        hours = problem.tables["operations"]["unit_time"] * problem.tables["jobs"]["quantity"]
    else:
        hours = problem.times
    assert hours.tolist() == pytest.approx([2, 3])


@pytest.mark.parametrize(
    "price",
    [
        ("Subcontract Price ($/pc)", "4", "6"),
        ("Subcontract Unit Price", "4", "6"),
        ("Subcontract price per piece", "4", "6"),
        ("Vendor Price Each", "4", "6"),
        ("Subcontract Price (EUR/100)", "400", "600"),
        ("Subcontract Price (per job excl. VAT)", "400", "300"),
        ("Subcontract Price", "$4/pc", "$300"),
        ("Subcontract Price", "4 ea", "300"),
        ("Subcontract Price CAD", "$400", "$300"),
        ("Subcontract Price", "US$400", "$300"),
        ("Subcontract Price", "400 kr", "300 SEK"),
        ("Subcontract Price", "400 HUF", "HUF 300"),
    ],
)
def test_prices_come_out_for_the_whole_job(load_text, price):
    assert load_text(book(price=price)).prices.tolist() == [400, 300]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (book(time=("Run Time (shifts)", "1", "2")), "it is in shifts"),
        (book(time=("Run Time in Shifts", "1", "2")), "it is in shifts"),
        (book(time=("Duration", "2 days", "3 h")), "row 2.*it is in days"),
        (book(time=("Duration", "90 min", "3")), "row 2.*it is in minutes, but other rows are not"),
        (book(time=("Duration (min)", "1:30", "0:45")), "could be hours and minutes, or minutes and seconds"),
        (book(time=("Run Time (TMU)", "1", "2")), "'TMU' is not a unit that is known"),
        (book(time=("Run Time (1/100 h)", "1", "2")), "Run Time"),
        (book(time=("Run Time (0.1 h)", "1", "2")), "multiples"),
        (book(time=("Run Time (min/m)", "1", "2")), "'m' is not a unit that is known"),
        (book(time=("Hours (per day)", "1", "2")), "it is a rate"),
        (book(time=("Run Time (min/pc)", "1", "2"), more=("Customer", "a", "b")), "no column has a quantity"),
        (book(price=("Quote ($/pc)", "4", "6"), more=("Qty", "100", "")), "row 3.*no usable quantity"),
        (book(price=("Quote ($/kg)", "4", "6")), "for kg, but the quantity does not say"),
        (book(price=("Quote ($/pc)", "4", "6"), more=("Qty (dozen)", "1", "2")), "the quantity is in dozens"),
        (book(price=("Quote ($/h)", "4", "6")), "gives a rate"),
        (book(price=("Quote (kEUR)", "4", "6")), "give them in full"),
        (book(price=("Quote (cents)", "4", "6")), "give them in full"),
        (book(price=("Quote", "4k", "600")), "give them in full"),
        (book(price=("Quote (%)", "4", "6")), "percentage"),
        (book(price=("Quote", "400 kr", "300 zł")), "mixes kr and zł"),
        (book(price=("Quote", "CA$400", "US$300")), "mixes CA\\$ and US\\$"),
        (book(price=("Quote", "CA$400", "$300")), "mixes CA\\$ and \\$"),
        (book(price=("Quote", "400 SEK", "300 NOK")), "mixes SEK and NOK"),
        (book(price=("Quote (EUR)", "400", "£300")), "row 3.*mixes EUR and £"),
        (book(more=("Currency", "EUR", "USD")), "row 3.*mixes EUR and USD"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_named(load_text, text, message):
    with pytest.raises(makebuy.InputError, match=message):
        load_text(text)


def test_a_column_may_give_each_rows_unit(load_text):
    assert load_text(book(time=("Duration", "120", "3"), more=("Time Unit", "MIN", "H"))).times.tolist() == [2, 3]
    assert load_text(book(more=("UoM", "EA", "KG"))).digest == load_text(book()).digest


def test_minutes_throughout_stay_minutes_unless_there_is_a_calendar(load_text):
    text = "job,time (min),due (min),price\nA,90,120,5\n"
    assert load_text(text).times.tolist() == [90]
    assert load_text(text, settings={"start": "2026-03-02"}).due.tolist() == [2]
    assert "that is assumed for due_date too" in load_text(text.replace("due (min)", "due")).warnings[0]


def renamed(model, table, column, header, factor=1):
    problem = makebuy.example(model)
    columns = dict(problem.tables[table].columns)
    columns[header] = columns.pop(column) * factor
    return {"model": model, **problem.settings, **problem.tables, table: columns}


@pytest.mark.parametrize(
    ("model", "table", "column", "header", "factor"),
    [
        ("hedging", "products", "demand", "Demand (units/week)", 7),
        ("hedging", "products", "demand", "Weekly demand", 7),
        ("hedging", "products", "holding_cost", "Holding cost ($/unit/year)", 365.25),
        ("hedging", "facilities", "generic_rate", "Generic rate (pcs/h)", 1 / 24),
        ("network", "levels", "scale", "Scale (hours)", 24),
        ("network", "levels", "unit_cost", "Unit cost (per 1000)", 1000),
        ("batches", "costs", "production_cost", "Production cost per 100", 100),
        ("batches", "suppliers", "capacity", "Capacity (birds)", 1),
    ],
)
def test_the_other_models_convert_too(model, table, column, header, factor):
    found = makebuy.load(renamed(model, table, column, header, factor)).tables[table][column]
    assert found.tolist() == pytest.approx(makebuy.example(model).tables[table][column].tolist(), nan_ok=True)


@pytest.mark.parametrize(
    ("model", "table", "column", "header", "message"),
    [
        ("batches", "suppliers", "setup_cost", "Setup cost ($/unit)", "figure per piece"),
        ("batches", "suppliers", "capacity", "Capacity (units/week)", "it is a rate"),
        ("batches", "costs", "transport_cost", "Transport cost (per batch)", "figure for the whole"),
        ("network", "levels", "repair_cost", "Repair cost ($/h)", "gives a rate"),
        ("hedging", "products", "holding_cost", "Holding cost (%)", "percentage"),
    ],
)
def test_the_other_models_refuse_too(model, table, column, header, message):
    with pytest.raises(makebuy.InputError, match=message):
        makebuy.load(renamed(model, table, column, header))


@pytest.mark.parametrize(
    ("header", "cell", "distribution"),
    [
        ("MTBF (h)", "weibull(1.5, 480)", "weibull(1.5, 20)"),
        ("MTBF hours", "triangular(24, 48, 96)", "triangular(1, 2, 4)"),
        ("MTBF (weeks)", 3, "exponential(21)"),
        ("MTBF", "480 h", "exponential(20)"),
        ("MTBF", "normal(48, 12) hours", "normal(2, 0.5)"),
        ("MTBF", "20,5", "exponential(20.5)"),
    ],
)
def test_distributions_come_out_in_days(header, cell, distribution):
    instance = renamed("hedging", "facilities", "time_to_failure", header)
    instance["facilities"][header] = [cell] * len(instance["facilities"][header])
    problem = makebuy.load(instance, settings={"horizon": 1000})
    assert problem.tables["facilities"]["time_to_failure"][0] == distribution
    assert problem.warnings


def test_settings_have_units_too():
    instance = renamed("hedging", "products", "demand", "demand")
    given = {"Urgent delay (weeks)": "constant(2)", "Service level (%)": "99", "horizon": "100 weeks"}
    settings = makebuy.load(instance, settings=given).settings
    assert [settings[name] for name in ("urgent_delay", "service_level", "horizon")] == ["constant(14)", 0.99, 700]
    with pytest.raises(makebuy.InputError, match="it is in GBP, but regular_cost is in EUR"):
        makebuy.load(
            {k: v for k, v in instance.items() if "cost" not in k}, settings={"regular_cost": "€4", "urgent_cost": "£5"}
        )
