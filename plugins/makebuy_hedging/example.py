"""The paper's pharmaceutical plant, in tons and dollars."""

from typing import Any


def example() -> dict[str, Any]:
    """Return the plant, with the time to failure that gives the paper's results; its stated scale is 188.16 days."""
    costs = {"holding_cost": 1, "backlog_cost": 80}
    return {
        "service_level": 0.995,
        "regular_cost": 60,
        "urgent_cost": 100,
        "urgent_delay": "normal(14, 3)",
        "storage_base": 1400,
        "storage_step": 1000,
        "storage_step_cost": 350,
        "products": [
            {"product": "Brand medicine", "kind": "brand", "demand": 2710, **costs},
            {"product": "Generic medicine", "kind": "generic", "demand": 2540, **costs},
        ],
        "facilities": [
            {
                "facility": name,
                "brand_rate": rate,
                "generic_rate": rate,
                "brand_cost": 30,
                "generic_cost": 30,
                "time_to_failure": "weibull(1.53, 408.58)",
                "time_to_repair": "weibull(2.09, 9.47)",
            }
            for name, rate in (("Main plant", 3200), ("Second plant", 1500))
        ],
    }
