"""What the formats share in which a setup depends on the job before: one machine, and a family for each job."""

from collections.abc import Mapping, Sequence
from typing import Any

MACHINE = "M"
# The family that the machine is set up for before its first job.
INITIAL_FAMILY = "start"


def machine_tables(
    jobs: Sequence[str], times: Sequence[float], setups: Mapping[tuple[str, str], float]
) -> dict[str, Any]:
    """Return the `shop` tables other than ``jobs``, given the setup time from each job or the start to each job."""
    operations = {"job": jobs, "machine": [MACHINE] * len(jobs), "processing_time": times, "family": jobs}
    changeovers = {
        "from_family": [before for before, _ in setups],
        "to_family": [after for _, after in setups],
        "time": list(setups.values()),
    }
    machines = [{"machine": MACHINE, "family": INITIAL_FAMILY}]
    return {"model": "shop", "operations": operations, "machines": machines, "changeovers": changeovers}
