"""The sheet of operations as it was read, seen job by job."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Draft, DraftTable, format_names
from makebuy.numerics import Floats, Indices, Mask

_CURRENCY = r"[a-z]{0,3}[$€£¥₹]|usd|eur|gbp|chf|cad|aud|nzd|jpy|cny|inr|sek|nok|dkk|pln|czk|huf|mxn|brl|zar|kr|zł|kč"
_TIME = r"h|hrs?|hours?|mins?|s|secs?|d|days?"
_FIGURE = re.compile(rf"(?:(?:{_CURRENCY})\s?)?[.,]?[0-9][0-9.,:'\s]*(?:{_CURRENCY}|{_TIME}|-)?\.?", re.IGNORECASE)
"""A number with at most a currency or a unit of time, unlike a code such as BAR-40."""


class Export:
    """A draft's operations, with the columns of their jobs wherever those stand.

    Attributes:
        draft: The instance.
        operations: The sheet of operations, which may hold columns of jobs too.
        jobs: The sheet of jobs, if there is one.
    """

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.operations = draft.tables["operations"]
        self.jobs = draft.tables.get("jobs")

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.operations.columns[column]

    def __setitem__(self, column: str, values: NDArray[Any]) -> None:
        self.operations.columns[column] = values

    @property
    def job_sheets(self) -> list[DraftTable]:
        """The sheets that may hold the columns of jobs."""
        return [self.operations] if self.jobs is None else [self.operations, self.jobs]

    def has(self, column: str) -> bool:
        """Return whether the sheet of operations has a header for a column."""
        return column in self.operations.headers

    def guessed(self, column: str) -> bool:
        """Return whether a column was found under another name than its own, and not by the user's choice."""
        return self.has(column) and column not in self.operations.explicit

    def header(self, column: str) -> str:
        """Return a column's header, quoted for a message."""
        return repr(self.operations.headers.get(column, column))

    def header_says(self, column: str, pattern: str) -> bool:
        """Return whether a column's header holds some words, whatever their case."""
        return re.search(pattern, self.operations.headers.get(column, ""), re.IGNORECASE) is not None

    def positive(self, column: str) -> Mask:
        """Return which rows have a number above 0 in a column."""
        return np.asarray(self[column] > 0)

    def clear(self, column: str, rows: Mask | None = None) -> None:
        """Empty some cells of a column, or the whole column."""
        empty = "" if self[column].dtype == object else np.nan
        self[column] = np.where(True if rows is None else rows, np.array(empty, self[column].dtype), self[column])

    def rows_by_job(self) -> list[Indices]:
        """Return the rows of each job."""
        rows: dict[str, list[int]] = {}
        for index, job in enumerate(self["job"].tolist()):
            rows.setdefault(job, []).append(index)
        return [np.array(indices, np.intp) for indices in rows.values()]

    def of_job(self, column: str) -> Floats:
        """Return, for each row, the number that its job has in a column on any row or sheet; NaN if it has none."""
        known: dict[str, float] = {}
        for sheet in self.job_sheets:
            given = ~np.isnan(sheet.columns[column])
            known.update(zip(sheet.columns["job"][given], sheet.columns[column][given], strict=True))
        return np.array([known.get(job, np.nan) for job in self["job"].tolist()], np.float64)

    def note(self, text: str) -> None:
        """Say how the sheet was read."""
        self.draft.notes.append(f"{self.operations.source}: {text}")

    def warn(self, text: str) -> None:
        """Warn of a reading that may change the answer."""
        self.draft.warnings.append(f"{self.operations.source}: {text}")

    def describe(self, rows: Mask) -> str:
        """Return some rows' numbers for a sentence."""
        numbers = list(dict.fromkeys(self.operations.rows[rows].tolist()))
        return f"row{'s' * (len(numbers) > 1)} {format_names(numbers)}"

    def unused_numbers(self) -> Iterator[str]:
        """Yield the headers of the columns that are only carried along, and hold numbers."""
        for sheet in self.job_sheets:
            for header, cells in sheet.carried.items():
                texts = [str(cell) for cell in cells[:200].tolist() if cell not in (None, "", "NULL")]
                if 2 * sum(_FIGURE.fullmatch(text.strip()) is not None for text in texts) > len(texts):
                    yield header


def forget(sheet: DraftTable, column: str) -> NDArray[Any] | None:
    """Remove an auxiliary column from a sheet, and return it if it was there."""
    sheet.headers.pop(column, None)
    return sheet.columns.pop(column, None)


def only_carry(sheet: DraftTable, column: str) -> None:
    """Treat an auxiliary column that turned out to say nothing as any other that is not used."""
    if column in sheet.headers:
        header = sheet.headers.pop(column)
        sheet.carried[header] = sheet.columns.pop(column)
