"""Measures the figures of docs/benchmarks/shop.md."""

from benchmarks import figures
from benchmarks.shop import public, quality, replanning, size

if __name__ == "__main__":
    figures.main(
        {
            "shop-peers": quality.against_cp_sat,
            "shop-shifts": quality.with_shifts,
            "shop-cases": quality.fixed_cases,
            "shop-size": size.growth,
            "shop-public": public.against_published,
            "shop-rivals": public.against_rivals,
            "shop-records": public.records,
            "shop-replanning": replanning.calmness,
            "shop-proofs": quality.proofs,
            "shop-gap": quality.plan_or_bound,
        }
    )
