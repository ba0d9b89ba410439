"""Measures `due-dates` and `late-jobs` for docs/benchmarks/scheduling.md."""

from benchmarks import figures
from benchmarks.scheduling import commands, correlated, hong_lee, public, reading, ren, speed

if __name__ == "__main__":
    figures.main(
        {
            "scheduling-knapsacks": correlated.knapsacks,
            "scheduling-spread": correlated.spread_due_dates,
            "scheduling-hourly": correlated.by_the_hour,
            "scheduling-late-hourly": correlated.late_jobs_by_the_hour,
            "scheduling-explain": correlated.explanations,
            "scheduling-peers": speed.against_peers,
            "scheduling-million": speed.million_jobs,
            "scheduling-correlated": speed.correlated_costs,
            "scheduling-scaling": commands.scaling,
            "scheduling-round-trip": commands.round_trip,
            "scheduling-reading": reading.clean_file,
            "scheduling-start-up": commands.start_up,
            "scheduling-pisinger": public.pisinger,
            "scheduling-wt100": public.wt100,
            "hong-lee": hong_lee.tables,
            "ren": ren.misses,
        }
    )
