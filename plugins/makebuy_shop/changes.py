"""What differs between a starting plan and the plan that came of it, in a planner's terms."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from makebuy import Plan, Table

Row = Mapping[str, Any]
StepName = tuple[str, str]


class Change(NamedTuple):
    """One row of the list."""

    change: str
    job: str
    step: str = ""
    before: str = ""
    after: str = ""


def changes(before: Plan, after: Plan) -> Table:
    """List the changed decisions, the weightiest kinds first, and then the work that is new or gone."""
    old_sources, new_sources = (dict(zip(p["jobs"]["job"], p["jobs"]["source"], strict=True)) for p in (before, after))
    old_steps, new_steps = ({(row["job"], row["step"]): row for row in p["operations"]} for p in (before, after))
    shared = [name for name in new_steps if name in old_steps]
    moved = {name for name in shared if not _is_same_place(old_steps[name], new_steps[name])}
    still_made = {job for job, source in new_sources.items() if source == old_sources.get(job) == "make"}

    rows = [
        Change("make or buy", job, "", old_sources[job], source)
        for job, source in new_sources.items()
        if old_sources.get(job, source) != source
    ]
    rows += [
        Change("place", *name, _place(old_steps[name]), _place(new_steps[name])) for name in shared if name in moved
    ]
    rows += _changes_of_order([name for name in shared if name not in moved], old_steps, new_steps)
    rows += [Change("new", job, after=source) for job, source in new_sources.items() if job not in old_sources]
    for name, row in new_steps.items():
        if name not in old_steps and row["job"] in still_made:
            rows.append(Change("new", *name, after=_place(row)))
    rows += [Change("gone", job, before=source) for job, source in old_sources.items() if job not in new_sources]
    for name, row in old_steps.items():
        if name not in new_steps and row["job"] in still_made:
            rows.append(Change("gone", *name, before=_place(row)))
    return Table({column: [getattr(row, column) for row in rows] for column in Change._fields})


def _is_same_place(old: Row, new: Row) -> bool:
    """Tell whether two rows name the same way to do a step. A plan written by hand may leave the details open."""
    details = all(not old[column] or old[column] == new[column] for column in ("alternative", "unit", "supplier"))
    return details and old["machine"] == new["machine"]


def _place(row: Row) -> str:
    if row["unit"] is None and not row["machine"]:
        place = f"outside at {row['supplier']}" if row["supplier"] else "outside"
    else:
        place = f"{row['machine']} unit {int(row['unit'] or 1)}".strip()
    return f"{place} ({row['alternative']})" if row["alternative"] else place


def _changes_of_order(
    stayed: list[StepName], old_steps: Mapping[StepName, Row], new_steps: Mapping[StepName, Row]
) -> Iterator[Change]:
    """Yield, for each unit, the fewest steps whose moving turns its old order into its new one."""
    by_unit: dict[tuple[str, float], list[StepName]] = {}
    for name in stayed:
        row = new_steps[name]
        if row["unit"] is not None and row["finish"] > row["start"] and old_steps[name]["start"] is not None:
            by_unit.setdefault((row["machine"], row["unit"]), []).append(name)
    for names in by_unit.values():
        names.sort(key=lambda name: new_steps[name]["start"])
        old_order = sorted(names, key=lambda name: old_steps[name]["start"])
        old_places = {name: place for place, name in enumerate(old_order)}
        in_order = _longest_rising([old_places[name] for name in names])
        for place, name in enumerate(names):
            if place not in in_order:
                unit = _place(new_steps[name])
                yield Change("order", *name, f"no. {old_places[name] + 1} on {unit}", f"no. {place + 1}")


def _longest_rising(values: list[int]) -> set[int]:
    """Return the positions of a longest rising subsequence, by patience sorting."""
    piles: list[int] = []
    predecessors: list[int | None] = []
    for position, value in enumerate(values):
        pile = bisect_left(piles, value, key=values.__getitem__)
        predecessors.append(piles[pile - 1] if pile else None)
        piles[pile : pile + 1] = [position]
    chosen = set()
    last = piles[-1] if piles else None
    while last is not None:
        chosen.add(last)
        last = predecessors[last]
    return chosen
