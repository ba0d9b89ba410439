"""Measures the figures of docs/benchmarks/scheduling.md."""

from benchmarks import figures
from benchmarks.scheduling import commands, hong_lee, public, reading, ren, speed

if __name__ == "__main__":
    figures.main(
        {
            "scheduling-peers": speed.against_peers,
            "scheduling-million": speed.million_jobs,
            "scheduling-correlated": speed.correlated_costs,
            "scheduling-scaling": commands.scaling,
            "scheduling-reading": reading.clean_file,
            "scheduling-start-up": commands.start_up,
            "scheduling-pisinger": public.pisinger,
            "scheduling-wt100": public.wt100,
            "hong-lee": hong_lee.tables,
            "ren": ren.misses,
        }
    )
