from hypothesis import HealthCheck, settings

from tests.kernels import use_checked_kernels

use_checked_kernels()

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
