"""The timetable, with late jobs marked."""

from makebuy.scheduling import gantt

__all__ = ["gantt"]
