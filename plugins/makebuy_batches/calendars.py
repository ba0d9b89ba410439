"""Converts between the user's plans and the calendars that solvers search for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Plan, PlanLike
from makebuy.numerics import Floats
from makebuy_batches.horizon import BatchRows, Calendar, Horizon
from makebuy_batches.pins import QUANTITY_ROUNDING
from makebuy_batches.plants import plant_column


def calendar_of(horizon: Horizon, plan: Plan) -> Calendar:
    """Return the calendar of a valid plan's batches, other than the committed ones."""
    batches = horizon.problem.periods.numbered(plan)["batches"]
    rows = batches.take(batches["quantity"] > 0)
    calendar = horizon.empty_calendar()
    if not calendar.size:
        return calendar
    supplier = horizon.problem.positions("supplier", rows["supplier"])
    product = horizon.problem.positions("product", rows["product"])
    time = horizon.problem.production_time[product]
    # A committed batch may lie outside the horizon. Clipping keeps its indices valid until it is filtered out.
    period = np.searchsorted(horizon.starts, rows["start"]).clip(max=len(horizon.starts) - 1)
    pattern = 1 + np.searchsorted(horizon.times, time).clip(max=len(horizon.times) - 1)
    in_horizon = (horizon.starts[period] == rows["start"]) & horizon.column_of[product].any(axis=1)
    new = in_horizon & horizon.available[period, supplier, pattern]
    # A batch's pattern is that of its slowest product.
    np.maximum.at(calendar, (period[new], supplier[new]), pattern[new].astype(np.int16))
    return calendar


def plan_of(horizon: Horizon, calendar: Calendar) -> PlanLike:
    """Return the plan of a calendar: its batches with their best quantities, the committed ones, and the purchases."""
    from makebuy_ext.batches.transportation import best_quantities

    made, bought = best_quantities(horizon.instance, calendar)
    return {"batches": _batches(horizon, calendar, made), "purchases": _purchases(horizon, bought)}


def _batches(horizon: Horizon, calendar: Calendar, made: Floats) -> dict[str, NDArray[Any]]:
    made = _rounded(horizon, made)
    period, supplier = np.nonzero(calendar)
    batch, column = np.nonzero(made)
    rows = BatchRows(
        supplier=np.append(horizon.committed.supplier, supplier[batch]),
        start=np.append(horizon.committed.start, horizon.starts[period[batch]]),
        product=np.append(horizon.committed.product, horizon.products[column - 1]),
        quantity=np.append(horizon.committed.quantity, made[batch, column]),
        plant=np.append(horizon.committed.plant, horizon.plants[column - 1]),
    )
    order = np.lexsort((rows.plant, rows.product, rows.supplier, rows.start))
    tables = horizon.problem.tables
    return {
        "supplier": tables["suppliers"]["supplier"][rows.supplier[order]],
        "start": rows.start[order],
        "product": tables["products"]["product"][rows.product[order]],
        "quantity": rows.quantity[order],
        **plant_column(horizon.problem, horizon.plant_names[rows.plant[order]]),
    }


def _purchases(horizon: Horizon, bought: Floats) -> dict[str, NDArray[Any]]:
    demand = horizon.problem.tables["demand"]
    open_demand = horizon.problem.open_demand
    quantity = open_demand.copy()
    quantity[horizon.demand_rows] = bought[horizon.demand_cells]
    quantity[quantity <= QUANTITY_ROUNDING * open_demand] = 0
    quantity = _rounded(horizon, quantity)
    rows = np.flatnonzero(quantity)
    rows = rows[np.argsort(demand["period"][rows], kind="stable")]
    purchases = {"period": demand["period"][rows], "product": demand["product"][rows], "quantity": quantity[rows]}
    return purchases | plant_column(horizon.problem, demand["plant"][rows])


def _rounded(horizon: Horizon, quantities: Floats) -> Floats:
    """Remove the rounding error from quantities, which are sums and differences of those in the data."""
    return quantities if horizon.decimals is None else quantities.round(horizon.decimals)
