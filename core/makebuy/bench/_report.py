"""A store's runs as a terminal summary, Markdown, CSV or one HTML page."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path

from makebuy._output.delimited import delimited_bytes
from makebuy._output.pictures import image_address, report_style
from makebuy._schema.errors import InputError
from makebuy.bench import _tables
from makebuy.bench._charts import draw_charts
from makebuy.bench._comparison import Comparison, Score, compare, score_runs
from makebuy.bench._entries import to_json
from makebuy.bench._machine import describe_machines
from makebuy.bench._store import open_store

RUN_COLUMNS = ("seed", "status", "objective", "bound", "gap", "seconds")
FURTHER_COLUMNS = ("peak_memory", "failure", "message", "model", "group", "instance_seed", "time_limit", "threads")


def read_scores(store: Path) -> list[Score]:
    """Read a store's runs, each with its instance's best known."""
    with open_store(store) as opened:
        stored = opened.everything(plans=False)
    if not stored:
        raise InputError(f"{store}: the store has no runs yet")
    return score_runs(stored)


def print_summary(scores: Sequence[Score]) -> None:
    """Print each solver's totals, and the failures."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    summaries = [_tables.summary(comparison) for comparison in compare(scores)]
    for listing in (*summaries, _tables.failures(scores)):
        if listing.rows:
            table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
            for position, name in enumerate(listing.header):
                table.add_column(name, justify="left" if position < listing.text_columns else "right", overflow="fold")
            for row in listing.rows:
                table.add_row(*map(_printable, row))
            console.print(Text(_printable(listing.title), "bold"), table, "", sep="\n")
    console.print(summaries[0].note, style="dim")


def as_markdown(scores: Sequence[Score]) -> bytes:
    """Write the totals, each grid point, the paired tests and the machines."""
    blocks = ["# Benchmark report"]
    for comparison in compare(scores):
        blocks += _markdown(_tables.summary(comparison), "##")
        blocks += _markdown(_tables.by_point(comparison), "###")
        blocks += _markdown(_tables.paired_tests(comparison), "###")
    blocks += _markdown(_tables.failures(scores), "##")
    blocks += [
        "## Machines",
        "\n".join(f"- {machine}" for machine in describe_machines(score.run.machine for score in scores)),
    ]
    return ("\n\n".join(blocks) + "\n").encode()


def as_csv(scores: Sequence[Score]) -> bytes:
    """Write a row for each run."""
    rows = []
    for score in scores:
        run = score.run
        rows.append(
            {"instance": run.instance, "solver": run.label}
            | {name: getattr(run, name) for name in RUN_COLUMNS}
            | {"best_known": score.best, "gap_to_best": score.gap, "stopped": run.result and run.result.stopped}
            | {name: getattr(run, name) for name in FURTHER_COLUMNS}
            | {"solver_name": run.solver, "options": to_json(run.options), "host": run.machine.get("host")}
            | {f"generate.{name}": value for name, value in run.generate.items()}
            | {f"settings.{name}": value for name, value in run.settings.items()}
        )
    header = list(dict.fromkeys(name for row in rows for name in row))
    lines = [[row.get(name) for name in header] for row in rows]
    return delimited_bytes([header, *lines])


def as_html(scores: Sequence[Score]) -> bytes:
    """Write one page with all that the Markdown has, and the charts."""
    import jinja2

    with report_style():
        sections = [_section(comparison) for comparison in compare(scores)]
    source = files("makebuy.bench").joinpath("templates/report.html").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    page = environment.from_string(source).render(
        sections=sections,
        failures=_tables.failures(scores),
        machines=describe_machines(score.run.machine for score in scores),
        runs=len(scores),
        instances=len({score.run.instance for score in scores}),
    )
    return page.encode()


FORMS: dict[str, Callable[[Sequence[Score]], bytes]] = {".md": as_markdown, ".csv": as_csv, ".html": as_html}


def _section(comparison: Comparison) -> dict[str, object]:
    return {
        "summary": _tables.summary(comparison),
        "charts": [(ax.get_title("left"), image_address(ax), caption) for ax, caption in draw_charts(comparison)],
        "listings": [_tables.paired_tests(comparison), _tables.by_point(comparison)],
    }


def _markdown(listing: _tables.Listing, heading: str) -> Iterator[str]:
    if listing.rows:
        rule = ["---" if position < listing.text_columns else "---:" for position in range(len(listing.header))]
        lines = (
            [_printable(cell).replace("|", r"\|") for cell in row] for row in (listing.header, rule, *listing.rows)
        )
        yield f"{heading} {listing.title}"
        yield "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        if listing.note:
            yield listing.note


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)
