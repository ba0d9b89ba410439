"""`makebuy bench`: run a campaign, and report on it."""

from pathlib import Path

import click

from makebuy._input import read_settings
from makebuy._output import replacing
from makebuy._schema.errors import InputError
from makebuy._schema.fields import Field

FILE = click.Path(dir_okay=False, path_type=Path)
TARGET = Field("target", "fraction", "The gap to the best known that is good enough.", minimum=0, maximum=1)


@click.group()
def bench() -> None:
    """Compare solvers in a campaign that can be stopped and resumed."""


@bench.command()
@click.argument("suite", type=FILE)
@click.option("--store", type=FILE, default="runs.db", show_default=True, help="The file that keeps the runs.")
@click.option("--jobs", type=click.IntRange(1), default=1, show_default=True, help="Runs at once on this machine.")
@click.option("--scheduler", metavar="ADDRESS", help="Make the runs on this Dask cluster.")
def run(suite: Path, store: Path, jobs: int, scheduler: str | None) -> None:
    """Make the runs of SUITE that the store lacks, or that failed.

    A run that fails is recorded, and the campaign goes on. The smallest SUITE:

    \b
        time_limit = 5
        seeds = [1]
        solvers = ["a-solver", "another"]
        [[instances]]
        model = "a-model"
        count = 20
        generate = { a_setting = [100, 200] }
    """
    from makebuy.bench import load_suite
    from makebuy.bench._campaign import run_campaign

    try:
        total, stored, failed = run_campaign(load_suite(suite), store, jobs=jobs, scheduler=scheduler, progress=True)
    except KeyboardInterrupt:
        click.echo("Stopped. Finished runs are stored, and the same command resumes.", err=True)
        raise SystemExit(130) from None
    click.echo(f"Runs: {total - stored - failed} made, {failed} failed, {stored} already stored.")
    click.echo(f"Compare them with: makebuy bench report {store}", err=True)


@bench.command()
@click.argument("store", type=FILE)
@click.option(
    "-o",
    "--output",
    "outputs",
    type=FILE,
    multiple=True,
    help="Write a .md, .csv, .html, .tex or .pdf file; repeatable.",
)
@click.option(
    "--target", default="1%", show_default=True, metavar="GAP", help="For time to target: how near the best known."
)
def report(store: Path, outputs: tuple[Path, ...], target: str) -> None:
    """Compare the solvers in STORE, on the terminal or in files."""
    from makebuy.bench._report.forms import FORMS, print_summary, read_scores

    for path in outputs:
        if path.suffix.lower() not in FORMS:
            raise InputError(f"{path}: a report's name must end in one of {', '.join(FORMS)}")
    gap = read_settings([TARGET], {"target": target}, "argument")["target"]
    scores = read_scores(store, gap)
    if not outputs:
        print_summary(scores)
    for path in outputs:
        with replacing(path) as temporary:
            temporary.write_bytes(FORMS[path.suffix.lower()](scores))
        click.echo(f"Wrote {path}", err=True)
