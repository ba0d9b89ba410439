"""The exact solver for one machine with due dates: minimising the weighted number of late jobs, 1||ΣwU.

The scheduling plugins share it. It is private to them, and not a plugin itself. Importing it loads its kernels, so a
plugin imports it inside the function that needs it.
"""

from makebuy_single_machine.selection import Selection, select_jobs

__all__ = ["Selection", "select_jobs"]
