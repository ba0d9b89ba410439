"""The order in which an export's habits are put right."""

from __future__ import annotations

from makebuy import Draft
from makebuy_shop.reading import capacity, dates, names, outside, prices, steps, times
from makebuy_shop.reading.sheet import Export


def prepare(draft: Draft) -> None:
    """Turn what an export means into what the model's columns mean. An instance that makebuy wrote stays as it is."""
    dates.decode_eight_digits(draft)
    names.unify_machines(draft)
    names.unify_families(draft)
    capacity.settle_hours_per_day(draft)
    capacity.settle_midnights(draft)
    capacity.warn_of_unclear_hours(draft)
    capacity.warn_of_unhonoured(draft)
    export = Export(draft)
    for sheet in export.job_sheets:
        dates.drop_idle_order_dates(sheet, draft)
        dates.settle_due_dates(sheet, draft)
    steps.route_by_part(export)
    names.unify_jobs(export)
    steps.settle_statuses(export)
    steps.number_named_steps(export)
    times.settle_unit_times(export)
    times.recognise_totals(export)
    times.settle_setups_beside_totals(export)
    times.avoid_counting_twice(export)
    prices.drop_zero_prices(export)
    outside.recognise_job_quotes(export)
    outside.recognise_outside_steps(export)
    prices.recognise_step_prices(export)
    if draft.exported:
        steps.warn_of_alternatives(export)
        times.check_for_times(export)
        times.warn_of_unused_times(export)
        prices.check_for_prices(export)
