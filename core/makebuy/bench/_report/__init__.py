"""Reports on a store.

`comparison` scores the runs, and `statistics` has the measures. `tables`, `significance` and `charts` present them,
and `forms` and `latex` write them out.
"""
