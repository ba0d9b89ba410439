"""Charts of a batch plan."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Result, Table, charts
from makebuy.numerics import Floats, Indices, Mask
from makebuy_batches.problem import BatchesProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The thickness of a full batch, as a share of its row.
FULL_BAR = 0.76
# How far a bar reaches beyond the middle of its first and last periods. Under a half leaves a gap between batches.
OVERHANG = 0.44
# More rows than this would be hairlines, and so would the gaps between more bars than this.
MAX_ROWS = 60
MAX_SEPARATE_BARS = 150
# When fewer than one in this many periods has demand, those that do are set side by side, with a few labels.
SPARSE_PERIODS = 4
SPARSE_LABELS = 8
# More rectangles than this are drawn as an image, which keeps a page small.
MAX_VECTOR_BOXES = 2000
# Buying has its own colour in the other chart, so products do without it.
PRODUCT_COLOURS = tuple(colour for colour in charts.PALETTE if colour != charts.BUY)


def supplier_calendar(problem: BatchesProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw a row for each supplier, with a bar for each product of each batch.

    A bar runs from the batch's start to the product's arrival, and is as thick as its share of the capacity.

    Args:
        problem: An instance of the batches model.
        result: A result for it.
        ax: Where to draw. By default a new figure is made.

    Returns:
        The axes, or None if the result has no plan.
    """
    if not result.plan:
        return None
    suppliers = problem.tables["suppliers"]
    batches = problem.periods.numbered(result.plan)["batches"]
    supplier = problem.positions("supplier", batches["supplier"])
    made = np.bincount(supplier, batches["quantity"], len(suppliers))
    drawn = np.sort(np.argsort(-made, kind="stable")[:MAX_ROWS])
    # By supplier, its row in the chart, or -1 if it has none.
    chart_row = np.full(len(suppliers), -1)
    chart_row[drawn] = np.arange(len(drawn))
    batches = batches.take(chart_row[supplier] >= 0)

    title = "Suppliers' calendar"
    if len(drawn) < len(suppliers):
        title += f": the {MAX_ROWS} of {len(suppliers):,} that make most"
    ax = charts.axes(ax, title, height=min(9.0, 1.6 + 0.26 * len(drawn)))
    last = int(problem.tables["demand"]["period"].max(initial=1))
    first = int(batches["start"].min(initial=last)) if len(batches) else 1
    _draw_batches(ax, problem, batches, chart_row)
    _draw_unavailable(ax, problem, chart_row, first, last)
    charts.label_rows(ax, suppliers["supplier"][drawn].tolist(), most=MAX_ROWS)
    _period_axis(ax, problem, first, last, "Period (a bar's thickness is its share of the supplier's capacity)")
    ax.grid(axis="x", color="#e6e6e6")
    charts.legend(ax)
    return ax


def made_against_bought(problem: BatchesProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw each period's demand, split into what arrives from batches and what is bought.

    Args:
        problem: An instance of the batches model.
        result: A result for it.
        ax: Where to draw. By default a new figure is made.

    Returns:
        The axes, or None if there is no plan or no demand.
    """
    demand = problem.tables["demand"]
    if not result.plan or not len(demand):
        return None
    purchases = problem.periods.numbered(result.plan)["purchases"]
    periods, period_of_row = np.unique(demand["period"], return_inverse=True)
    total = np.bincount(period_of_row, demand["quantity"], len(periods))
    bought = np.bincount(np.searchsorted(periods, purchases["period"]), purchases["quantity"], len(periods))
    made = total - bought

    ax = charts.axes(ax, "Made against bought")
    sparse = periods[-1] - periods[0] >= SPARSE_PERIODS * len(periods)
    places = np.arange(len(periods)) if sparse else periods
    width = np.full(len(periods), 0.8 if len(periods) < MAX_SEPARATE_BARS else 1.0)
    left = places - width / 2
    _boxes(ax, left, width, np.zeros(len(periods)), made, facecolor=charts.MAKE, label="made")
    _boxes(ax, left, width, made, bought, facecolor=charts.BUY, label="bought")
    _period_axis(ax, problem, places[0], places[-1], "Period of delivery")
    if sparse:
        step = math.ceil(len(periods) / SPARSE_LABELS)
        ax.set_xticks(places[::step], [problem.periods.label(int(period)) for period in periods[::step]])
    ax.set_ylim(0, 1.05 * total.max() or 1)
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.set_ylabel("Units")
    charts.legend(ax)
    return ax


def _draw_batches(ax: Axes, problem: BatchesProblem, batches: Table, chart_row: Indices) -> None:
    supplier = problem.positions("supplier", batches["supplier"])
    product = problem.positions("product", batches["product"])
    start = batches["start"]
    time = problem.production_time[product]
    thickness = FULL_BAR * batches["quantity"] / problem.tables["suppliers"]["capacity"][supplier]
    slowest_first = np.lexsort((-time, start, supplier))
    top = chart_row[supplier] - FULL_BAR / 2 + _stacked(thickness, slowest_first, supplier, start)
    left = start - OVERHANG
    width = time + 2 * OVERHANG
    for (label, rows), colour in zip(_colour_groups(problem, product), PRODUCT_COLOURS, strict=False):
        _boxes(ax, left[rows], width[rows], top[rows], thickness[rows], facecolor=colour, label=label)


def _colour_groups(problem: BatchesProblem, product: Indices) -> list[tuple[str, Mask]]:
    """Return a label and the rows for each product or, if colours are too few, for each band of production times."""
    names = problem.tables["products"]["product"]
    if len(names) <= len(PRODUCT_COLOURS):
        return [(charts.label(name), product == position) for position, name in enumerate(names)]
    time = problem.production_time[product]
    bands = np.array_split(np.unique(problem.production_time), len(PRODUCT_COLOURS))
    return [(_band_name(band), np.isin(time, band)) for band in bands if len(band)]


def _band_name(times: NDArray[Any]) -> str:
    return f"takes {times[0]} to {times[-1]}" if len(times) > 1 else f"takes {times[0]}"


def _stacked(thickness: Floats, order: Indices, supplier: Indices, start: NDArray[np.int64]) -> Floats:
    """Return, for each row, the total thickness of the rows before it in its batch."""
    offset = np.zeros(len(thickness))
    for earlier, row in pairwise(order.tolist()):
        if supplier[earlier] == supplier[row] and start[earlier] == start[row]:
            offset[row] = offset[earlier] + thickness[earlier]
    return offset


def _draw_unavailable(ax: Axes, problem: BatchesProblem, chart_row: Indices, first: int, last: int) -> None:
    unavailable = problem.tables["unavailable"]
    begin = unavailable["first_period"].clip(min=first)
    end = unavailable["last_period"].clip(max=last)
    row = chart_row[problem.positions("supplier", unavailable["supplier"])]
    shown = (begin <= end) & (row >= 0)
    left = begin[shown] - 0.5
    width = end[shown] - begin[shown] + 1
    top = row[shown] - FULL_BAR / 2
    thickness = np.full(len(top), FULL_BAR)
    _boxes(ax, left, width, top, thickness, facecolor=charts.MUTED, alpha=0.4, label="unavailable")


def _boxes(ax: Axes, x: NDArray[Any], width: NDArray[Any], y: NDArray[Any], height: NDArray[Any], **style: Any) -> None:
    """Draw rectangles as one collection, which stays quick when there are thousands."""
    from matplotlib.collections import PolyCollection

    if not len(x):
        return
    corners = np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
    by_box = list(corners.transpose(2, 0, 1))
    ax.add_collection(PolyCollection(by_box, linewidth=0, rasterized=len(x) > MAX_VECTOR_BOXES, **style))


def _period_axis(ax: Axes, problem: BatchesProblem, first: int, last: int, label: str) -> None:
    from matplotlib.ticker import MaxNLocator

    # Longer numbers need more room.
    ticks = 16 if last < 1000 and not problem.periods.labelled else 6
    ax.set_xlim(first - 0.7, last + 0.7)
    ax.xaxis.set_major_locator(MaxNLocator(nbins=ticks, integer=True, min_n_ticks=1))
    ax.xaxis.set_major_formatter(lambda period, _: problem.periods.label(round(period)))
    ax.set_xlabel(label)
