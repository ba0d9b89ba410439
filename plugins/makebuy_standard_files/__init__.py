"""Readers of the literature's benchmark files. docs/standard-files.md says how each becomes an instance."""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from makebuy import FileInstance, Format, hookimpl

__all__: list[str] = []


def _format(name: str, module: str, function: str, help: str) -> Format:
    """Declare a format whose reader is imported only when it is used, since every command loads every plugin."""

    def read_instances(path: Path) -> Iterable[FileInstance]:
        reader = getattr(import_module(f"{__name__}.readers.{module}"), function)
        return list(reader(path))

    return Format(name=name, help=help, read_instances=read_instances)


@hookimpl
def makebuy_formats() -> list[Format]:
    """Register the formats."""
    return [
        _format("pisinger", "pisinger", "read", "Pisinger's 0-1 knapsacks, as due-dates."),
        _format("orlib-wt", "orlib_wt", "read_late_jobs", "OR-Library's weighted tardiness data, as due-dates."),
        _format(
            "orlib-wt-tardiness", "orlib_wt", "read_tardiness", "The same files with their own objective, as shop."
        ),
        _format("orlib-cap", "orlib_cap", "read", "OR-Library's capacitated warehouse location, as batches."),
        _format("jobshop", "jobshop", "read_tardiness", "Job shops with total weighted tardiness, as shop."),
        _format("jobshop-makespan", "jobshop", "read_makespan", "The same files with the makespan, as shop."),
        _format("fjsp", "fjsp", "read", "Flexible job shops in Brandimarte's layout, as shop."),
        _format("oas", "oas", "read", "Order acceptance and scheduling by Cesaret, Oğuz and Salman, as shop."),
        _format("masclib", "masclib", "read", "ILOG's MaScLib on one machine, as shop."),
        _format("wtsds", "wtsds", "read", "Cicirello's weighted tardiness with sequence-dependent setups, as shop."),
    ]
