"""A store's runs as a terminal summary, Markdown, CSV, one HTML page, LaTeX tables or PDF figures."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterator, Sequence
from importlib.resources import files
from pathlib import Path

from makebuy import charts
from makebuy._output.delimited import delimited_bytes
from makebuy._output.pictures import image_address, report_style
from makebuy._schema.errors import InputError
from makebuy.bench._entries import to_json
from makebuy.bench._machine import describe_machines
from makebuy.bench._report import latex, tables
from makebuy.bench._report.charts import draw_charts
from makebuy.bench._report.comparison import Comparison, Score, compare, score_runs
from makebuy.bench._report.listing import Listing, printable
from makebuy.bench._report.significance import paired_tests
from makebuy.bench._store import open_store

# The width of the text on a page, so that the lettering is printed at its own size.
FIGURE_INCHES = (6.5, 3.0)
RUN_COLUMNS = ("seed", "status", "objective", "bound", "gap", "seconds")
FURTHER_COLUMNS = ("peak_memory", "failure", "message", "model", "group", "instance_seed", "time_limit", "threads")


def read_scores(store: Path, target: float) -> list[Score]:
    """Read a store's runs, each with its instance's best known, and with the gap to it that is good enough."""
    with open_store(store) as opened:
        stored = opened.everything(plans=False)
    if not stored:
        raise InputError(f"{store}: the store has no runs yet")
    return score_runs(stored, target)


def print_summary(scores: Sequence[Score]) -> None:
    """Print each solver's totals, and the failures."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    listings = [
        measure(comparison)
        for comparison in compare(scores)
        for measure in (tables.summary, tables.anytime, tables.seed_spread)
    ]
    for listing in (*listings, tables.failures(scores)):
        if listing.rows:
            table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
            for position, name in enumerate(listing.header):
                table.add_column(name, justify="left" if position < listing.text_columns else "right", overflow="fold")
            for row in listing.rows:
                table.add_row(*map(printable, row))
            console.print(Text(printable(listing.title), "bold"), table, "", sep="\n")
    for note in dict.fromkeys(listing.note for listing in listings if listing.rows):
        console.print(note, style="dim")


def as_markdown(scores: Sequence[Score]) -> bytes:
    """Write every table, and the machines."""
    blocks = ["# Benchmark report"]
    for comparison in compare(scores):
        blocks += _markdown(tables.summary(comparison), "##")
        for listing in _details(comparison):
            blocks += _markdown(listing.shortened(), "###")
    blocks += _markdown(tables.failures(scores), "##")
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
            | {"primal_integral": score.primal_integral, "seconds_to_target": _finite(score.seconds_to_target)}
            | {f"options.{name}": value for name, value in run.options.items()}
            | {f"generate.{name}": value for name, value in run.generate.items()}
            | {f"settings.{name}": value for name, value in run.settings.items()}
        )
    header = list(dict.fromkeys(name for row in rows for name in row))
    lines = [[row.get(name) for name in header] for row in rows]
    return delimited_bytes([header, *lines])


def _finite(seconds: float) -> float | None:
    return seconds if math.isfinite(seconds) else None


def as_html(scores: Sequence[Score]) -> bytes:
    """Write one page with all that the Markdown has, and the charts."""
    import jinja2

    with report_style():
        sections = [_section(comparison) for comparison in compare(scores)]
    source = files("makebuy.bench").joinpath("templates/report.html").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined)
    page = environment.from_string(source).render(
        sections=sections,
        failures=tables.failures(scores),
        machines=describe_machines(score.run.machine for score in scores),
        runs=len(scores),
        instances=len({score.run.instance for score in scores}),
    )
    return page.encode()


def as_latex(scores: Sequence[Score]) -> bytes:
    """Write every table but that of the failures, each with a caption and a label."""
    blocks = ["\n".join(latex.PREAMBLE)]
    for comparison in compare(scores):
        listings = [tables.summary(comparison)._replace(title="Summary"), *_details(comparison)]
        for listing in listings:
            if listing.rows:
                caption = f"{listing.title} ({comparison.title})"
                label = f"{latex.slug(comparison.title)}:{latex.slug(listing.title)}"
                blocks.append("\n".join(latex.latex_table(listing, caption, label)))
    return ("\n\n".join(blocks) + "\n").encode()


def as_pdf(scores: Sequence[Score]) -> bytes:
    """Draw each chart on a page of its own, cut to the size of a paper's figure."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_pdf import PdfPages

    comparisons = compare(scores)
    file = io.BytesIO()
    # Publishers refuse Matplotlib's default Type 3 fonts. Without a date, the same runs give the same file.
    with report_style(), rc_context({"pdf.fonttype": 42}), PdfPages(file, metadata={"CreationDate": None}) as pages:
        for comparison in comparisons:
            for ax, _ in draw_charts(comparison):
                figure = ax.get_figure(root=True)
                assert figure is not None
                if len(comparisons) > 1:
                    figure.suptitle(charts.label(comparison.title, 80), x=0.01, ha="left", fontsize=9)
                figure.set_size_inches(FIGURE_INCHES)
                pages.savefig(figure)
        if not pages.get_pagecount():
            raise InputError("there is nothing to draw: the solvers have no run with a plan in common")
    return file.getvalue()


FORMS: dict[str, Callable[[Sequence[Score]], bytes]] = {
    ".md": as_markdown,
    ".csv": as_csv,
    ".html": as_html,
    ".tex": as_latex,
    ".pdf": as_pdf,
}


def _section(comparison: Comparison) -> dict[str, object]:
    return {
        "summary": tables.summary(comparison),
        "charts": [(ax.get_title("left"), image_address(ax), caption) for ax, caption in draw_charts(comparison)],
        "listings": [listing.shortened() for listing in _details(comparison)],
    }


def _details(comparison: Comparison) -> list[Listing]:
    """Return the tables that follow a comparison's summary."""
    measures = (tables.anytime, tables.seed_spread, paired_tests, tables.by_point, tables.objectives)
    return [measure(comparison) for measure in measures]


def _markdown(listing: Listing, heading: str) -> Iterator[str]:
    if listing.rows:
        rule = ["---" if position < listing.text_columns else "---:" for position in range(len(listing.header))]
        lines = ([printable(cell).replace("|", r"\|") for cell in row] for row in (listing.header, rule, *listing.rows))
        yield f"{heading} {listing.title}"
        yield "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        if listing.note:
            yield listing.note
