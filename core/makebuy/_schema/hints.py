"""The choices with which a user settles how their data is read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Hints:
    """What the user has settled about a file.

    Attributes:
        columns: Headers by column name, or by "table.column".
        sheets: Sheet names by table; under "" the sheet of the model's first required table.
        decimal: "point" or "comma".
        date_order: "dmy" or "mdy".
        encoding: The name of a text encoding.
        delimiter: The character between the cells of a text file.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
