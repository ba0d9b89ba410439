import json
import re

import pytest
from click.testing import CliRunner

import makebuy
from makebuy._cli import main
from makebuy._plugins.registry import registry
from makebuy.bench import load_suite
from tests.plugins.standard_files import files
from tests.plugins.standard_files.files import SAMPLES

every_format = pytest.mark.parametrize("name", SAMPLES)


def written(folder, file_name, text):
    path = folder / file_name
    path.write_bytes(text.encode())
    return path


def load(folder, name, text=None, **arguments):
    sample = SAMPLES[name]()
    return makebuy.load(
        written(folder, sample.file_name, sample.text if text is None else text), format=name, **arguments
    )


def line_of(error):
    return int(re.search(r", line (\d+): ", str(error.value))[1])


def test_every_format_has_a_sample():
    ours = {name for name, form in registry().named_formats.items() if registry().owners[form].name == "standard-files"}
    assert ours == set(SAMPLES)


@every_format
def test_the_optimum_is_that_of_the_published_definition(name, tmp_path):
    sample, problem = SAMPLES[name](), load(tmp_path, name)
    result = makebuy.solve(problem, "mip", threads=1)
    objective = result.objective if sample.total_profit is None else sample.total_profit - result.objective
    assert (result.status, objective) == ("optimal", pytest.approx(sample.optimum))
    assert sample.optimum > 0


@every_format
def test_a_file_loaded_without_its_format_is_told_which(name, tmp_path):
    sample = SAMPLES[name]()
    with pytest.raises(makebuy.InputError, match=rf"--format {name}( |$)"):
        makebuy.load(written(tmp_path, sample.file_name, sample.text))


def test_buying_never_pays_however_dear_a_warehouse_is(tmp_path):
    sample = files.orlib_cap(fixed=(5e6, 9e6, 7e6))
    assert makebuy.solve(load(tmp_path, "orlib-cap", sample.text)).objective == pytest.approx(sample.optimum)


@every_format
def test_a_file_cut_after_any_line_is_refused_at_its_last_line(name, tmp_path):
    rows = SAMPLES[name]().text.splitlines(keepends=True)
    for kept in range(len(rows)):
        with pytest.raises(makebuy.InputError) as error:
            load(tmp_path, name, "".join(rows[:kept]))
        last = max((number for number in range(kept) if rows[number].strip()), default=0) + 1
        assert line_of(error) == last


@every_format
def test_a_file_cut_within_its_last_line_is_refused(name, tmp_path):
    text = SAMPLES[name]().text.rstrip()
    with pytest.raises(makebuy.InputError, match=r", line \d+: "):
        load(tmp_path, name, re.sub(r"[\s,][^\s,]+$", "", text))


@every_format
@pytest.mark.parametrize("bad", ["x", "-4", "nan"])
def test_a_bad_number_is_refused_at_its_line(name, bad, tmp_path):
    text = SAMPLES[name]().text
    last_number = list(re.finditer(r"[\d.]+", text))[-1]
    with pytest.raises(makebuy.InputError, match=f"found '{bad}'") as error:
        load(tmp_path, name, text[: last_number.start()] + bad + text[last_number.end() :])
    assert line_of(error) == text[: last_number.start()].count("\n") + 1


@every_format
def test_the_files_of_other_layouts_are_refused_with_a_line(name, tmp_path):
    others = [write().text for other, write in SAMPLES.items() if not {name, other} <= same_layout(name)]
    for text in [*others, "job,processing_time\nA,3\n", "PK\x03\x04\x00\xff"]:
        with pytest.raises(makebuy.InputError, match=r", line \d+: "):
            load(tmp_path, name, text)


def same_layout(name):
    pairs = ({"orlib-wt", "orlib-wt-tardiness"}, {"jobshop", "jobshop-makespan"})
    return next((pair for pair in pairs if name in pair), {name})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("RESOURCE,0,0,1,1,0", "RESOURCE,0,0,1,2,0", "only a CAPACITY of 1"),
        ("RESOURCE,0,0,1,1,0", "RESOURCE,0,0,1,1,0\nRESOURCE,1,0,1,1,0", "only one RESOURCE"),
        ("MODE,3,", "MODE,2,", "activity 2 has a second MODE"),
        (",End,", ",Start,", "TYPE End"),
        ("MODE|NAMES", "PRECEDENCE|NAMES,A,B\nPRECEDENCE,0,1\nMODE|NAMES", "the table PRECEDENCE is not supported"),
    ],
)
def test_masclib_refuses_what_the_model_cannot_express(old, new, message, tmp_path):
    with pytest.raises(makebuy.InputError, match=rf", line \d+: .*{message}"):
        load(tmp_path, "masclib", files.masclib().text.replace(old, new))


def test_what_is_left_out_or_added_is_said(tmp_path):
    assert any("earliness" in warning for warning in load(tmp_path, "masclib").warnings)
    assert any("jobshop-makespan" in note for note in load(tmp_path, "jobshop").reading)
    assert any("173 less it" in note for note in load(tmp_path, "pisinger").reading)


@pytest.fixture
def many(tmp_path):
    return written(tmp_path, "many.csv", files.pisinger_block("tight", 7) + files.pisinger_block("loose", 20))


def test_one_of_many_instances_is_chosen_by_name_or_number(many):
    everything = makebuy.load_all(many, format="pisinger")
    assert [problem.due[0] for problem in everything.values()] == [7, 20]
    for choice in "loose", 2, "2":
        assert makebuy.load(many, format="pisinger", instance=choice).digest == everything["loose"].digest
    for choice in None, 0, 3, "lose":
        with pytest.raises(makebuy.InputError, match=r"2 instances \(tight and loose\); choose one with --instance"):
            makebuy.load(many, format="pisinger", instance=choice)


def test_the_other_files_of_many_instances(tmp_path):
    text = files.orlib_wt().text
    assert list(makebuy.load_all(written(tmp_path, "wt5.txt", 2 * text), format="orlib-wt")) == ["wt5-001", "wt5-002"]
    unnamed = makebuy.load_all(written(tmp_path, "set.txt", 125 * text), format="orlib-wt")
    assert [len(problem.jobs) for problem in unnamed.values()] == [5] * 125

    entry = " +++++\n\n instance {}\n\n +++++\n Ours 5x2 instance (Table 1)\n" + files.JOB_SHOP_TEXT
    text = "This file has 2 instances.\n" + entry.format("one") + entry.format("two") + " ++++ EOF ++++\n"
    shops = makebuy.load_all(written(tmp_path, "jobshop1.txt", text), format="jobshop")
    assert {name: shop.digest for name, shop in shops.items()} == dict.fromkeys(
        ("one", "two"), load(tmp_path, "jobshop").digest
    )


def test_the_commands_take_the_format(many):
    arguments = ["solve", str(many), "--format", "pisinger", "--instance", "tight", "--json"]
    assert json.loads(CliRunner().invoke(main, arguments).stdout)["objective"] == 173 - files.best_profit(
        files.ITEMS, 7
    )
    assert "orlib-cap" in CliRunner().invoke(main, ["list"]).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"format": "pissinger"}, "did you mean 'pisinger'"),
        ({"format": "pisinger", "instance": 1, "model": "batches"}, "gives instances of due-dates, not of batches"),
        ({"instance": 1}, "needs a format"),
    ],
)
def test_bad_arguments_are_refused(many, arguments, message):
    with pytest.raises(makebuy.InputError, match=message):
        makebuy.load(many, **arguments)


def test_what_is_no_file_is_refused(tmp_path):
    for source in tmp_path, tmp_path / "absent":
        with pytest.raises(makebuy.InputError, match="cannot be read"):
            makebuy.load(source, format="pisinger")
    with pytest.raises(makebuy.InputError, match="needs a path"):
        makebuy.load({"jobs": []}, format="pisinger")


def best_known(**block):
    cases = load_suite({"solvers": ["ga"], "instances": [block]})._cases()
    return {case.instance.name: case.instance.best_known for case in cases}


def test_a_suite_takes_every_instance_and_the_optima_in_the_files(many):
    written(many.parent, "solved.csv", files.pisinger().text + "0 1 1 1 0 0\n")
    assert best_known(files=str(many.parent / "*.csv"), format="pisinger") == {
        "tight": 173 - files.best_profit(files.ITEMS, 7),
        "loose": 173 - files.best_profit(files.ITEMS, 20),
        "solved": 173 - (41 + 29 + 52),
    }


@pytest.mark.parametrize(
    "table",
    ["instance,optimum\norders,30\n", "instance,lower_bound,best_known\norders.txt,1,30\n", "orders\t1\t30\nother 2\n"],
)
def test_a_suite_turns_published_profits_into_costs(table, tmp_path):
    sample = files.oas()
    written(tmp_path, sample.file_name, sample.text)
    published = written(tmp_path, "bounds.txt", table)
    assert best_known(files=str(tmp_path / "*"), format="oas", best_known=published) == {"orders": 41 - 30}
