r"""Listings as LaTeX tables, in a file that a paper can ``\input``."""

from __future__ import annotations

import re
from collections.abc import Iterator

from makebuy.bench._report.listing import Listing, printable

PREAMBLE = (
    "% Tables by makebuy. \\input this file, or copy from it. The preamble needs:",
    "%   \\usepackage{booktabs,graphicx,longtable}",
)
BOLD = "Bold marks the best mean on each instance, among the solvers that had a plan in every run."
# A float with more rows than this would not fit on a page.
MAX_FLOAT_ROWS = 40
ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After the \\ that ends a row, a bracket or a star would be taken for its argument.
        "[": "{[}",
        "*": "{*}",
        "–": "--",
        "±": r"$\pm$",
        "×": r"$\times$",
    }
)


def latex_table(listing: Listing, caption: str, label: str) -> Iterator[str]:
    """Yield the lines of a table with booktabs' rules. A long one may run over several pages."""
    columns = "l" * listing.text_columns + "r" * (len(listing.header) - listing.text_columns)
    text = f"{caption}. {listing.note} {BOLD if listing.best_cells else ''}".strip()
    heading = rf"\caption{{{escape(text)}}}\label{{tab:{label}}}"
    head = [r"\toprule", " & ".join(map(escape, listing.header)) + r" \\", r"\midrule"]
    if len(listing.rows) > MAX_FLOAT_ROWS:
        yield rf"{{\small\begin{{longtable}}{{{columns}}}"
        yield from (heading + r"\\", *head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot")
        yield from _rows(listing)
        yield r"\end{longtable}}"
        return
    yield from (r"\begin{table}[htbp]", r"\centering\small\setlength{\belowcaptionskip}{4pt}", heading)
    yield r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{% shrinks only a table that is too wide"
    yield rf"\begin{{tabular}}{{{columns}}}"
    yield from head
    yield from _rows(listing)
    yield from (r"\bottomrule", r"\end{tabular}}", r"\end{table}")


def escape(text: str) -> str:
    """Make any text print as itself."""
    return printable(text).translate(ESCAPES)


def slug(text: str) -> str:
    """Make a part of a label from a title."""
    return re.sub(r"[^a-z0-9]+", "-", text.lower()).strip("-")


def _rows(listing: Listing) -> Iterator[str]:
    for row, texts in enumerate(listing.rows):
        cells = []
        for column, text in enumerate(texts):
            is_best = (row, column) in listing.best_cells
            cells.append(rf"\textbf{{{escape(text)}}}" if is_best else escape(text))
        yield " & ".join(cells) + r" \\"
