"""Measures the figures of docs/benchmarks/shop.md."""

from benchmarks import figures
from benchmarks.shop import quality, size

if __name__ == "__main__":
    figures.main(
        {
            "shop-peers": quality.against_cp_sat,
            "shop-shifts": quality.with_shifts,
            "shop-cases": quality.fixed_cases,
            "shop-size": size.growth,
        }
    )
