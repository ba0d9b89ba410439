"""Measures the figures of docs/benchmarks/network.md."""

from benchmarks import figures
from benchmarks.network import experiments, hard, payments, quality, speed

if __name__ == "__main__":
    figures.main(
        {
            "network-sizes": quality.sizes,
            "network-large": quality.large,
            "network-fitness": speed.fitness,
            "network-hard": hard.gaps,
            "network-payments": payments.payments,
            "network-production": experiments.production,
            "network-demand": experiments.demand,
            "network-quotes": quality.quotes,
        }
    )
