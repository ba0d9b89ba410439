import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

import makebuy
from makebuy._cli import main

HEADER = "job,processing_time,due_date,outsourcing_cost,pin\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text(HEADER + "A,2,3,10,\nB,2,3,4,\nC,1,9,7,\n")

    def invoke(line, status=0):
        outcome = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert outcome.exit_code == status, outcome.output
        return outcome

    return invoke


def test_solve_prints_the_decision_and_its_proof(run):
    text = run("solve jobs.csv").stdout
    assert text.startswith("Buy 1 of 3 jobs (B) for 4; the rest are made on time.\nThis plan is proven optimal")
    assert all(word in text for word in ("outsourcing", "Bound", "Gap"))


def test_json_is_the_only_output_and_equals_the_file(run):
    printed = json.loads(run("solve jobs.csv --json -o plan.json -o plan.csv --seed 3").stdout)
    assert printed == json.loads(Path("plan.json").read_text())
    wanted = {"format": 1, "model": "due-dates", "solver": "dp", "status": "optimal", "sense": "min", "seed": 3}
    assert printed.items() >= (wanted | {"objective": 4, "bound": 4, "gap": 0, "parts": {"outsourcing": 4}}).items()
    assert printed["plan"]["jobs"][0] == {"job": "A", "source": "make", "start": 0, "finish": 2}
    assert Path("plan.csv").read_text() == "job,source,start,finish\nA,make,0,2\nB,buy,,\nC,make,2,3\n"


def test_a_long_plan_is_cut_short(run):
    run("generate due-dates --set jobs=500 --seed 1 -o many.csv")
    text = run("solve many.csv").stdout
    assert len(text.splitlines()) < 70
    assert "more rows" in text


def test_control_characters_do_not_reach_the_terminal(run):
    Path("jobs.csv").write_text(HEADER + "\x1b]0;x\x07[bold]A,2,1,10,\n")
    outcome = CliRunner().invoke(main, ["solve", "jobs.csv"])
    assert "\\x1b]0;x\\x07[bold]A" in outcome.stdout
    assert "\x1b" not in outcome.output


def test_check_prices_a_plan_and_names_its_violations(run):
    Path("mine.csv").write_text("job,source\nA,buy\nB,make\nC,make\n")
    assert (
        json.loads(run("check jobs.csv mine.csv --json").stdout).items() >= {"feasible": True, "objective": 10}.items()
    )
    Path("mine.csv").write_text("job,source\nA,make\nB,make\nC,make\n")
    assert "job B finishes at 4, after it is due at 3" in run("check jobs.csv mine.csv", 1).stdout


def test_a_start_is_kept_when_there_is_no_time_to_better_it(run):
    run("generate due-dates --set jobs=200 -o many.csv")
    best = json.loads(run("solve many.csv --json -o plan.xlsx").stdout)["objective"]
    assert (
        json.loads(run("solve many.csv --solver mip --time-limit 0 --start plan.xlsx --json").stdout)["objective"]
        == best
    )


def test_without_a_plan_the_status_is_1_and_the_earlier_plan_stays(run):
    Path("jobs.csv").write_text(HEADER + "A,2,3,10,make\nB,2,3,4,make\nC,1,9,7,make\n")
    Path("plan.csv").write_text("earlier")
    assert "Jobs A and B are pinned to make" in run("solve jobs.csv -o plan.csv -o plan.html", 1).stdout
    assert Path("plan.csv").read_text() == "earlier"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve nowhere.csv", "nowhere.csv: it cannot be read"),
        ("solve jobs.csv --solver dpp", "did you mean 'dp'"),
        ("solve jobs.csv --solver mip --option formulation=msoo", "did you mean 'mso'"),
        ("solve jobs.csv --set deadline", "expected KEY=VALUE"),
        ("solve jobs.csv --time-limit -1", "expected at least 0"),
        ("solve jobs.csv --time-limit nan", "expected a number"),
        ("solve jobs.csv -o plan.pdf", "a name that ends in"),
        ("solve jobs.csv -o nowhere/plan.csv", "there is no folder"),
        ("solve jobs.csv -o jobs.csv", "overwrite the instance"),
        ("example due-dates jobs.csv", "--force"),
        ("example batches farm.csv", "would lose the table"),
        ("generate due-date", "did you mean 'due-dates'"),
        ("sweep jobs.csv", "--vary"),
        ("sweep jobs.csv --vary outsourcing_cst=1,2", "did you mean 'outsourcing_cost'"),
        ("sweep jobs.csv --vary hours_per_day=8,25", "at most 24"),
    ],
)
def test_bad_input_and_usage_have_status_2(run, line, message):
    before = Path("jobs.csv").read_text()
    outcome = run(line, 2)
    assert message in outcome.stderr
    assert (outcome.stdout, Path("jobs.csv").read_text()) == ("", before)


def test_sweep_tells_which_decisions_changed(run):
    found = json.loads(
        run("sweep jobs.csv --vary processing_time=0.5,1,+100% --json -o s.html -o s.xlsx -o s.csv").stdout
    )
    assert [(point["processing_time"], point["objective"]) for point in found["points"]] == [
        (0.5, 0),
        (1, 4),
        (2, 14),
    ]
    assert [(c["item"], c["before"], c["after"]) for c in found["changes"]] == [
        ("B", "make", "buy"),
        ("A", "make", "buy"),
    ]
    assert "<img" in Path("s.html").read_text()


def test_sweep_solves_every_combination_of_settings_and_factors(run):
    text = run("sweep jobs.csv --vary project_deadline=4,5 --vary outsourcing_cost=1,3").stdout
    assert "runs from 0 to 30" in text


def test_sweep_counts_changes_with_long_names_and_speaks_of_no_starting_plan(run):
    run("example batches farms.json")
    line = "sweep farms.json --vary outsourcing_cost=0.8,1,1.0000001"
    found = json.loads(run(f"{line} --json").stdout)
    tables = [change["table"] for change in found["changes"]]
    expected = f"{tables.count('batches')} in batches and {tables.count('purchases')} in purchases"
    assert [point["changed"] for point in found["points"]] == ["", expected, ""]
    assert "starting plan" not in run(line).stdout


def test_explain_gives_break_even_prices(run):
    found = json.loads(run("explain jobs.csv --json -o why.html -o why.xlsx").stdout)
    assert [row["break_even"] for row in found["jobs"]] == [4, 10, 0]


def test_list_names_every_model_solver_and_plugin(run):
    text, found = run("list").stdout, json.loads(run("list --json").stdout)
    for model in found["models"]:
        assert [solver["name"] for solver in model["solvers"]] == list(makebuy.solvers(model["name"]))
        assert all(solver["name"] in text and solver["plugin"] in text for solver in model["solvers"])
        assert model["tables"][0]["columns"][0]["name"] in run(f"list {model['name']}").stdout
    assert {model["name"] for model in found["models"]} == set(makebuy.models())


def test_example_and_generate_print_an_instance(run):
    assert makebuy.load(json.loads(run("example late-jobs").stdout)).digest == makebuy.example("late-jobs").digest
    assert run("generate due-dates --seed 1").stdout == run("generate due-dates --seed 1").stdout
    assert run("generate due-dates --seed 1").stdout != run("generate due-dates --seed 2").stdout


def test_sweep_takes_dates_and_values_with_commas(run):
    assert "holidays = 2026-03-03" in run("sweep jobs.csv --vary holidays=2026-03-02,2026-03-03").stdout
    run("example hedging plant.json")
    message = run("sweep plant.json --vary 'urgent_delay=normal(14, 3),constant(2)' --solver none", 2).stderr
    assert "unknown hedging solver" in message


def test_a_repeated_vary_is_refused_and_one_without_effect_is_mentioned(run):
    assert "given twice" in run("sweep jobs.csv --vary processing_time=1 --vary processing_time=2", 2).stderr
    assert "hours_per_day had no effect" in run("sweep jobs.csv --vary hours_per_day=7,8").stdout


@pytest.mark.parametrize(
    ("command", "flag", "words"),
    [
        ("explain", "--time-limit", "as long again"),
        ("sweep", "--time-limit", "each point"),
        ("generate", "-o", "replaces"),
    ],
)
def test_a_flags_help_says_what_is_special_about_it(command, flag, words):
    (option,) = [one for one in main.get_command(None, command).params if flag in one.opts]
    assert words in option.help


def test_a_flag_shows_where_a_solver_failed(run, monkeypatch):
    def divides_by_zero(self, problem, context):
        return 1 / 0

    monkeypatch.setattr(makebuy.solvers("due-dates")["dp"], "solve", divides_by_zero)
    plain, traced = (run(f"solve jobs.csv {flag}", 1).stderr for flag in ("", "--traceback"))
    assert "Traceback" not in plain
    assert "--traceback" in plain
    assert "in divides_by_zero" in traced


@pytest.mark.parametrize(("output", "locked"), [("plan.xlsx", "plan.xlsx"), ("plan", "plan/jobs.csv")])
def test_a_file_that_excel_has_open_is_refused_before_the_solve(run, monkeypatch, output, locked):
    run(f"solve jobs.csv -o {output}")
    open_file = Path.open

    def as_on_windows(path, *arguments, **keywords):
        if path == Path(locked):
            raise PermissionError(13, "Permission denied")
        return open_file(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", as_on_windows)
    outcome = run(f"solve jobs.csv -o {output}", 2)
    assert "open in another program" in outcome.stderr
    assert outcome.stdout == ""


@pytest.mark.parametrize(
    ("command", "table"), [("solve", "operations"), ("sweep --vary processing_time=1,2", "changes")]
)
def test_a_further_table_never_overwrites_the_instance(run, command, table):
    instance = Path(f"week.{table}.csv")
    text = "job,step,machine,processing_time\nA,1,Saw,2\nA,2,Mill,3\n"
    instance.write_text(text)
    assert f"would overwrite {instance}" in run(f"{command} {instance} -o week.csv", 2).stderr
    assert instance.read_text() == text


def test_a_setting_that_is_given_twice_gets_a_warning(run):
    outcome = run("solve jobs.csv --set project_deadline=1 --set project_deadline=9 --json")
    assert json.loads(outcome.stdout)["objective"] == 0
    assert "--set project_deadline=9 replaces the earlier '1'" in outcome.stderr
