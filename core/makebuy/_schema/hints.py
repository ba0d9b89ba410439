"""The choices with which a user settles how their data is read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Hints:
    """What the user has settled about a file."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheets: Mapping[str, str] = field(default_factory=dict)
    """Sheet names by table; under "" the sheet of a one-table model."""
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
