"""Each firm's profit, the flows between firms, and rates with maintenance stops."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from makebuy import Result, charts, format_number
from makebuy.numerics import Floats, Indices
from makebuy_network.accounts import Contracts, contracts, profits_alone
from makebuy_network.firms.network import Network
from makebuy_network.firms.plans import Schedule
from makebuy_network.problem import NetworkProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RIBBON_FIRMS = 15
"""With more on either side, the flows are drawn as a grid."""
MOST_STOPS = 30_000
"""More maintenance stops would hide the rates, and are not marked."""
MOST_SEPARATED_ROWS = 60
"""With more firms, lines between their rows would be as thick as the rows."""
MOST_TICKS = 40
"""The most outsourcers that are named under the grid."""


def profit_by_firm(problem: NetworkProblem, result: Result, ax: Axes | None = None) -> Axes:
    """Draw each firm's profit in the plan, against its reference plan and its best alone.

    Args:
        problem: A ``network`` problem.
        result: Its result, which must have a plan.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    network = problem.network
    ax = charts.axes(ax, "Profit of each firm", height=_height(network.size))
    rows = np.arange(network.size)
    profit = result.details["firms"]["profit"]
    for role, which, colour in _roles(network):
        ax.barh(rows[which], profit[which], 0.7, color=colour, label=f"{role}, this plan", linewidth=0)
    size = min(7.0, 300 / network.size)
    ax.plot(problem.reference.profit, rows, "o", color="black", mfc="white", markersize=size, label="reference plan")
    alone = profits_alone(problem, result)
    if alone is not None:
        ax.plot(alone, rows, "D", color="black", markersize=0.7 * size, label="optimised alone")
    ax.use_sticky_edges = False
    ax.axvline(0, color=charts.MUTED, linewidth=0.8, zorder=0)
    ax.xaxis.set_major_formatter(lambda value, _: format_number(value))
    ax.locator_params(axis="x", nbins=6)
    charts.label_rows(ax, network.names.tolist())
    charts.legend(ax)
    return ax


def flows_between_firms(problem: NetworkProblem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw the units delivered from each subcontractor to each outsourcer.

    Args:
        problem: A ``network`` problem.
        result: Its result, which must have a plan.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes, or None if nobody trades.
    """
    deals = contracts(problem, result)
    if not len(deals.units):
        return None
    rows = max(len(np.unique(deals.seller)), len(np.unique(deals.buyer)))
    ax = charts.axes(ax, "Units delivered, from subcontractors to outsourcers", height=_height(2 * rows))
    if rows <= MOST_RIBBON_FIRMS:
        _ribbons(ax, problem.network, deals)
    else:
        _grid(ax, problem.network, deals)
    return ax


def rates_and_stops(problem: NetworkProblem, result: Result, ax: Axes | None = None) -> Axes:
    """Draw a row for each firm, with its daily rate as a share of the max rate, and its maintenance stops.

    Args:
        problem: A ``network`` problem.
        result: Its result, which must have a plan.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes.
    """
    network = problem.network
    ax = charts.axes(ax, "Rates and maintenance stops", height=_height(network.size))
    runs = network.runs_of(result.plan)
    share = Schedule.of(runs).rate[:, 1:] / network.max_rate[:, None]
    extent = (0, network.horizon, network.size - 0.5, -0.5)
    image = ax.imshow(share, "Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest", extent=extent)
    scale = ax.figure.colorbar(image, ax=ax, pad=0.02, aspect=30, label="share of the max rate", format="{x:.0%}")
    scale.ax.tick_params(labelsize=9)
    if network.size <= MOST_SEPARATED_ROWS:
        ax.hlines(np.arange(network.size - 1) + 0.5, 0, network.horizon, color="white", linewidth=2)
    stops = runs.end < network.horizon
    label = "day"
    if 0 < stops.sum() <= MOST_STOPS:
        row = runs.firm[stops]
        width = float(np.clip(300 / network.horizon, 0.5, 2))
        ax.vlines(runs.end[stops], row - 0.35, row + 0.35, color=charts.BUY, linewidth=width)
        label = "day (orange marks are maintenance stops)"
    ax.set_xlabel(label)
    ax.locator_params(axis="x", integer=True)
    charts.label_rows(ax, network.names.tolist())
    return ax


def _ribbons(ax: Axes, network: Network, deals: Contracts) -> None:
    left = _stacked(ax, network, deals.seller, deals.buyer, deals.units, side=0)
    right = _stacked(ax, network, deals.buyer, deals.seller, deals.units, side=1)
    x = np.linspace(0, 1, 40)
    smoothstep = x * x * (3 - 2 * x)
    _, seller_rank = np.unique(deals.seller, return_inverse=True)
    for start, end, units, rank in zip(left, right, deals.units, seller_rank, strict=True):
        top = start + (end - start) * smoothstep
        colour = charts.PALETTE[rank % len(charts.PALETTE)]
        ax.fill_between(x, top, top + units, color=colour, alpha=0.55, linewidth=0)
    ax.set_xlim(-0.6, 1.6)
    ax.invert_yaxis()
    ax.set_axis_off()


def _stacked(ax: Axes, network: Network, firm: Indices, partner: Indices, units: Floats, *, side: int) -> Floats:
    """Draw one side's firms as a column of bars, and return where each contract begins within its bar."""
    firms, which = np.unique(firm, return_inverse=True)
    outwards = 1 if side else -1
    totals = np.bincount(which, units)
    space = units.sum() * 0.6 / max(len(firms), 8)
    tops = totals.cumsum() - totals + space * np.arange(len(firms))
    ax.bar(side, totals, 0.02 * outwards, tops, align="edge", color="#444444")
    for name, top, total in zip(network.names[firms], tops, totals, strict=True):
        text = f"{charts.label(name, 22)}: {format_number(total)}"
        alignment = "left" if side else "right"
        ax.text(side + 0.04 * outwards, top + total / 2, text, ha=alignment, va="center", fontsize=9)
    rows = np.lexsort((partner, firm))
    begins = np.empty_like(units)
    begins[rows] = units[rows].cumsum() - units[rows] + space * which[rows]
    return begins


def _grid(ax: Axes, network: Network, deals: Contracts) -> None:
    from matplotlib.colors import PowerNorm

    sellers, row = np.unique(deals.seller, return_inverse=True)
    buyers, column = np.unique(deals.buyer, return_inverse=True)
    units = np.zeros((len(sellers), len(buyers)))
    units[row, column] = deals.units
    # On a linear scale a few large contracts would leave the rest blank.
    image = ax.imshow(units, "Oranges", PowerNorm(0.5, vmin=0), aspect="auto", interpolation="nearest")
    ax.figure.colorbar(image, ax=ax, pad=0.02, aspect=30, label="units").ax.tick_params(labelsize=9)
    shown = range(0, len(buyers), math.ceil(len(buyers) / MOST_TICKS))
    ax.set_xticks(shown, [charts.label(network.names[buyers[at]], 16) for at in shown], rotation=90)
    ax.set(xlabel="outsourcer", ylabel="subcontractor")
    charts.label_rows(ax, network.names[sellers].tolist())


def _roles(network: Network) -> list[tuple[str, Indices, str]]:
    roles = ("outsourcer", network.outsourcer, charts.MAKE), ("subcontractor", ~network.outsourcer, charts.BUY)
    return [(role, np.flatnonzero(which), colour) for role, which, colour in roles if which.any()]


def _height(rows: int) -> float:
    return min(1.8 + 0.22 * rows, 8.0)
