"""Charts of a batch plan."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Result, charts
from makebuy_batches.problem import BatchesProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BAR = 0.76
# More rows than this would be hairlines.
MOST_ROWS = 60
# Buying has its own colour in the other chart, so products do without it.
PRODUCT_COLOURS = tuple(colour for colour in charts.PALETTE if colour != charts.BUY)


def supplier_calendar(problem: BatchesProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """A row for each supplier. A product's bar runs from start to arrival, as thick as its share of capacity."""
    if not result.plan:
        return None
    suppliers, products, rows = problem.tables["suppliers"], problem.tables["products"], result.plan["batches"]
    supplier = problem.positions("supplier", rows["supplier"])
    drawn = np.sort(np.argsort(-np.bincount(supplier, rows["quantity"], len(suppliers)), kind="stable")[:MOST_ROWS])
    place = np.full(len(suppliers), -1)
    place[drawn] = np.arange(len(drawn))
    cut = f": the {MOST_ROWS} of {len(suppliers):,} that make most" * (len(drawn) < len(suppliers))
    ax = charts.axes(ax, f"Suppliers' calendar{cut}", height=min(9.0, 1.6 + 0.26 * len(drawn)))
    rows, supplier = rows.take(place[supplier] >= 0), supplier[place[supplier] >= 0]
    product = problem.positions("product", rows["product"])
    start, time = rows["start"], products["production_time"][product]
    share = BAR * rows["quantity"] / suppliers["capacity"][supplier]
    top = place[supplier] - BAR / 2 + _stacked(share, np.lexsort((-time, start, supplier)), supplier, start)

    if len(products) <= len(PRODUCT_COLOURS):
        groups = [(charts.label(name), product == row) for row, name in enumerate(products["product"])]
    else:
        bands = np.array_split(np.unique(products["production_time"]), len(PRODUCT_COLOURS))
        groups = [(_band_name(band), np.isin(time, band)) for band in bands if len(band)]
    for (name, chosen), colour in zip(groups, PRODUCT_COLOURS, strict=False):
        _boxes(ax, start[chosen] - 0.44, time[chosen] + 0.88, top[chosen], share[chosen], facecolor=colour, label=name)

    last = int(problem.tables["demand"]["period"].max(initial=1))
    first = int(start.min(initial=last)) if len(rows) else 1
    closed = problem.tables["unavailable"]
    begin, end = closed["first_period"].clip(min=first), closed["last_period"].clip(max=last)
    owner = place[problem.positions("supplier", closed["supplier"])]
    shown = (begin <= end) & (owner >= 0)
    style = {"facecolor": charts.MUTED, "alpha": 0.4, "label": "unavailable"}
    _boxes(ax, begin[shown] - 0.5, (end - begin + 1)[shown], owner[shown] - BAR / 2, np.full(shown.sum(), BAR), **style)

    charts.label_rows(ax, suppliers["supplier"][drawn].tolist(), most=MOST_ROWS)
    _period_axis(ax, first, last, "Period (a bar's thickness is its share of the supplier's capacity)")
    ax.grid(axis="x", color="#e6e6e6")
    charts.legend(ax)
    return ax


def made_against_bought(problem: BatchesProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Each period's demand, split into what arrives from batches and what is bought."""
    demand = problem.tables["demand"]
    if not result.plan or not len(demand):
        return None
    ax = charts.axes(ax, "Made against bought")
    purchases = result.plan["purchases"]
    periods, index = np.unique(demand["period"], return_inverse=True)
    total = np.bincount(index, demand["quantity"], len(periods))
    bought = np.bincount(np.searchsorted(periods, purchases["period"]), purchases["quantity"], len(periods))
    # Periods far apart would be hairlines on a true scale, so they are then set side by side.
    sparse = periods[-1] - periods[0] >= 4 * len(periods)
    places = np.arange(len(periods)) if sparse else periods
    width = np.full(len(periods), 0.8 if len(periods) < 150 else 1.0)
    _boxes(ax, places - width / 2, width, np.zeros(len(periods)), total - bought, facecolor=charts.MAKE, label="made")
    _boxes(ax, places - width / 2, width, total - bought, bought, facecolor=charts.BUY, label="bought")
    _period_axis(ax, places[0], places[-1], "Period of delivery")
    if sparse:
        step = -(-len(periods) // 8)
        ax.set_xticks(places[::step], [str(period) for period in periods[::step]])
    ax.set_ylim(0, 1.05 * total.max() or 1)
    ax.yaxis.set_major_formatter("{x:,.10g}")
    ax.set_ylabel("Units")
    charts.legend(ax)
    return ax


def _stacked(size: NDArray[Any], order: NDArray[np.intp], supplier: NDArray[Any], start: NDArray[Any]) -> NDArray[Any]:
    """For each row, the total size of the rows before it in its batch."""
    below = np.zeros(len(size))
    for earlier, row in zip(order[:-1].tolist(), order[1:].tolist(), strict=True):
        if supplier[earlier] == supplier[row] and start[earlier] == start[row]:
            below[row] = below[earlier] + size[earlier]
    return below


def _band_name(times: NDArray[Any]) -> str:
    return f"takes {times[0]}" + (f" to {times[-1]}" if len(times) > 1 else "")


def _boxes(ax: Axes, x: NDArray[Any], width: NDArray[Any], y: NDArray[Any], height: NDArray[Any], **style: Any) -> None:
    """Rectangles as one collection, which stays quick when there are thousands."""
    from matplotlib.collections import PolyCollection

    if len(x):
        corners = np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)]).transpose(2, 0, 1)
        ax.add_collection(PolyCollection(list(corners), linewidth=0, rasterized=len(x) > 2000, **style))


def _period_axis(ax: Axes, first: int, last: int, label: str) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.set_xlim(first - 0.7, last + 0.7)
    ax.xaxis.set_major_locator(MaxNLocator(nbins=16 if last < 1000 else 6, integer=True, min_n_ticks=1))
    ax.xaxis.set_major_formatter("{x:.0f}")
    ax.set_xlabel(label)
