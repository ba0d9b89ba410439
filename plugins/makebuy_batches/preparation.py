"""What the model puts right in a draft: its periods, and a column of plants that decides nothing."""

import numpy as np

from makebuy import Draft, DraftTable
from makebuy_batches.periods.numbering import number_periods
from makebuy_batches.plants import UNNAMED


def prepare(draft: Draft) -> None:
    """Number the periods, and carry a column of plants along if it does not make the instance one of several plants."""
    number_periods(draft)
    named = [table for table in draft.tables.values() if _plants_in(table)]
    if named and _is_only_a_label(draft, named):
        for table in named:
            header = table.headers.pop("plant", "plant")
            table.carried["plant label" if header == "plant" else header] = table.columns["plant"]
            table.columns["plant"] = np.full(len(table), UNNAMED, object)
        draft.notes.append("The column of plants tells no deliveries apart, so it is only carried along.")


def _plants_in(table: DraftTable) -> set[str]:
    return set(table.columns["plant"].tolist()) - {UNNAMED} if "plant" in table.columns else set()


def _is_only_a_label(draft: Draft, named: list[DraftTable]) -> bool:
    """Tell whether the instance is as it would be without the column, as it was before the column had a meaning."""
    demand, costs = draft.tables["demand"], draft.tables.get("costs")
    if _repeats(demand, "period", "product") or (costs is not None and _repeats(costs, "supplier", "product")):
        return False
    # Files that makebuy wrote give a column that it understood its own name.
    was_stored_as_a_label = not draft.exported and all(table.headers.get("plant") != "plant" for table in named)
    all_plants = set.union(*map(_plants_in, named))
    return len(all_plants) == 1 or not _plants_in(demand) or was_stored_as_a_label


def _repeats(table: DraftTable, *key: str) -> bool:
    return len(set(zip(*(table.columns[name].tolist() for name in key), strict=True))) < len(table)
