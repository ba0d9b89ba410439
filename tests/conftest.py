import os

import numpy as np
from hypothesis import HealthCheck, settings

from tests.kernels import use_checked_kernels

use_checked_kernels()

# As on Windows and Apple silicon. CI sets it, so that nothing comes to depend on extended precision.
if os.environ.get("MAKEBUY_PLAIN_DOUBLES"):
    np.longdouble = np.float64  # noqa: TID251

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
