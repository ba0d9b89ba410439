"""The flags of `makebuy fit`. Listing the commands imports this module, so it imports the rest only when it runs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

FILE = click.Path(path_type=Path, readable=False)
KINDS = ("exponential", "weibull", "gamma", "lognormal", "normal", "empirical")
MOMENT = click.DateTime(["%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S"])


def _pairs(_: click.Context, flag: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    """Read KEY=VALUE flags as a mapping. Only a sheet may go without its key."""
    found = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals and flag.name != "sheets":
            raise click.BadParameter(f"expected {flag.metavar}, found {text!r}")
        found[key.strip() if equals else ""] = value if equals else text
    return found


@click.command("fit")
@click.argument("log", type=FILE)
@click.option("--planned", metavar="REASON", multiple=True, help="Leave out the stops with this reason. Repeatable.")
@click.option(
    "--shortest",
    type=click.FloatRange(0, 1e9),
    default=0,
    metavar="MINUTES",
    help="A shorter stop counts as running.",
)
@click.option(
    "--shift",
    "shifts",
    metavar="WHEN",
    multiple=True,
    help="Count only this time of each week, such as 'mon-fri 06:00-22:00'. Repeatable.",
)
@click.option("--worked", type=FILE, metavar="FILE", help="Count only the periods that this file lists.")
@click.option(
    "--hours-a-day",
    type=click.FloatRange(0.01, 24),
    metavar="HOURS",
    help="The hours worked that make a day.  [default: the mean of the days worked]",
)
@click.option("--until", type=MOMENT, metavar="DATE", help="When the log ends.  [default: at its last entry]")
@click.option("--distribution", type=click.Choice(KINDS), help="Fit this kind.  [default: that with the least AICc]")
@click.option("--pool", is_flag=True, help="Fit all facilities as one, if they are alike.")
@click.option("--name", metavar="NAME", help="The facility of a log that names none.")
@click.option("--unit", type=click.Choice(["seconds", "minutes", "hours", "days"]), help="Of durations without one.")
@click.option(
    "--column",
    "columns",
    metavar="NAME=HEADER",
    multiple=True,
    callback=_pairs,
    help="Which header holds a column. Repeatable.",
)
@click.option(
    "--sheet",
    "sheets",
    metavar="[TABLE=]NAME",
    multiple=True,
    callback=_pairs,
    help="Which sheet holds a table. Repeatable.",
)
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, for numbers like 1,234.")
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates like 03/04/2026.")
@click.option("--encoding", metavar="NAME", help="For text that is neither UTF-8 nor UTF-16.")
@click.option("--delimiter", metavar="CHARACTER", help="What parts the cells of a text file, if it is not found.")
@click.option("--plant", type=FILE, metavar="FILE", help="An instance, which -o then writes with the fitted times.")
@click.option("--plot", type=FILE, metavar="FILE", help="Draw the fits against the log, as .png, .svg or .pdf.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
@click.option(
    "-o",
    "--output",
    type=FILE,
    metavar="FILE",
    help="Write the rows for facilities, as .csv, .tsv, .xlsx, .json or .toml, or into a folder.",
)
def fit(**flags: Any) -> None:
    """Fit times to failure and to repair to a downtime log, for the hedging model.

    LOG has a row for each stoppage, with its start, its end or duration, and its machine if there are several.
    """
    from makebuy_hedging.downtime.run import Request, run

    run(Request(**flags))
