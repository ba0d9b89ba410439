"""Measures the figures of docs/benchmarks/network.md."""

from benchmarks import figures
from benchmarks.network import experiments, hard, payments, quality, readings, speed

if __name__ == "__main__":
    figures.main(
        {
            "network-sizes": quality.sizes,
            "network-large": quality.large,
            "network-fitness": speed.fitness,
            "network-hard": hard.gaps,
            "network-payments": payments.payments,
            "network-readings": readings.readings,
            "network-covered": readings.gains,
            "network-production": experiments.production,
            "network-demand": experiments.demand,
            "network-quotes": quality.quotes,
        }
    )
