"""The decision in words, and the lists that follow from it."""

from makebuy import Result, Summary
from makebuy_shop.problem import ShopProblem


def summary(problem: ShopProblem, result: Result) -> Summary:
    """Return what to send out, what will be late, what to get quotes for, the load, and the work lists."""
    from makebuy_shop.report import actions
    from makebuy_shop.report.headline import headline, loose_bound, objective_words
    from makebuy_shop.report.load import load_sections
    from makebuy_shop.report.quotes import quote_suggestions
    from makebuy_shop.report.timetable import Timetable

    if not problem.shop.jobs:
        return Summary("There is no open work to plan.")
    timetable = Timetable(problem, result.plan)
    sections = [
        *loose_bound(result),
        *actions.changes_from_start(result),
        *actions.purchases(timetable),
        *actions.steps_outside(timetable),
        *actions.late_jobs(timetable),
        *quote_suggestions(timetable),
        *load_sections(timetable),
        *actions.work_lists(timetable),
    ]
    objective, better = objective_words(timetable, result)
    return Summary(headline(timetable, result), sections, objective=objective, better=better)
