"""All reading, in one place: file → sheets → model → tables → Problem."""

from makebuy._input.instances import example, from_data, from_file_instance, generate, load, load_all
from makebuy._input.plans import PlanSource, carry_columns, load_plan, load_result
from makebuy._input.settings import find_field, read_settings

__all__ = [
    "PlanSource",
    "carry_columns",
    "example",
    "find_field",
    "from_data",
    "from_file_instance",
    "generate",
    "load",
    "load_all",
    "load_plan",
    "load_result",
    "read_settings",
]
