"""Measures the figures of docs/benchmarks/batches.md."""

from benchmarks import figures
from benchmarks.batches import gaps, han_lee_kim, orlib, peers

if __name__ == "__main__":
    figures.main(
        {
            "batches-gaps": gaps.cells,
            "batches-second": gaps.one_second,
            "batches-hard": gaps.hard,
            "batches-peers": peers.against_peers,
            "batches-large": gaps.large,
            "batches-orlib": orlib.optima,
            "batches-readings": han_lee_kim.readings,
            "batches-paper": han_lee_kim.tables,
        }
    )
