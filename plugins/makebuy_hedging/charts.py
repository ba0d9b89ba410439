"""Charts of a hedging result. Each returns None if the result has nothing for it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from makebuy import Problem, Result, charts, format_number
from makebuy.numerics import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {"brand": charts.MAKE, "generic": charts.BUY}
SHADES = 5
"""The most layers of shading for facilities that are down."""
MARKED_LEVELS = (0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999)


def stock_over_time(problem: Problem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw both stocks over a stretch of simulated days, with their thresholds and the breakdowns.

    Args:
        problem: A ``hedging`` problem.
        result: Its result.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes, or None if the result has no plan.
    """
    if "stock" not in result.details:
        return None
    trace = result.details["stock"]
    policy = result.plan["policy"][0]
    ax = charts.axes(ax, "Stock over a simulated stretch")
    for product in problem.tables["products"]:
        kind = product["kind"]
        name = charts.label(product["product"])
        ax.plot(trace["day"], trace[f"{kind}_stock"], color=COLOURS[kind], linewidth=1.4, label=name)
        ax.axhline(policy[f"{kind}_threshold"], color=COLOURS[kind], linewidth=0.6, linestyle=":")
    if policy["order_quantity"]:
        ax.axhline(policy["reorder_point"], color=charts.BUY, linewidth=0.8, linestyle="--", label="Reorder point")
    _shade_breakdowns(ax, trace["day"], trace["facilities_down"])
    ax.axhline(0, color="black", linewidth=0.8, zorder=1, label="Out of stock below")
    ax.set(xlabel="Day", ylabel="Units in stock")
    ax.margins(x=0)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(_tick)
    charts.legend(ax)
    return ax


def cost_against_service(problem: Problem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw what each service level would cost under the chosen kind of policy.

    Args:
        problem: A ``hedging`` problem.
        result: Its result.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes, or None if the result has no such curve.
    """
    if "curve" not in result.details or result.objective is None:
        return None
    curve = result.details["curve"]
    levels = curve["service_level"]
    ax = charts.axes(ax, "What each service level costs")
    name = f"Best {curve['policy'][0]} policy"
    ax.plot(_nines(levels), curve["cost"], marker=".", color=charts.MAKE, label=name)
    ax.plot(_nines(problem.settings["service_level"]), result.objective, "o", color=charts.ALERT, label="This plan")
    ticks = sorted({*MARKED_LEVELS, float(levels[0]), float(levels[-1])})
    ax.set_xticks(_nines(np.array(ticks)), [f"{100 * level:.6g}%" for level in ticks])
    ax.set(xlabel="Share of time that each product must be in stock", ylabel="Cost a day")
    ax.yaxis.set_major_formatter(_tick)
    ax.grid(axis="y", alpha=0.3)
    charts.legend(ax)
    return ax


def policy_comparison(problem: Problem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Draw what each optimised policy costs beyond the cheapest, with the 95% interval of that difference.

    Args:
        problem: A ``hedging`` problem.
        result: Its result.
        ax: The axes to draw on; by default, those of a new figure.

    Returns:
        The axes, or None if no policies were compared.
    """
    if "differences" not in result.details:
        return None
    names = result.details["comparison"]["policy"]
    costs = result.details["comparison"]["cost"]
    differences = result.details["differences"]
    over_cheapest = differences.take(differences["against"] == names[0])
    extra = np.r_[0, over_cheapest["extra_cost"]]
    errors = np.r_[0, over_cheapest["high"] - over_cheapest["extra_cost"]]

    labels = []
    for cost, more in zip(costs, extra, strict=True):
        share = f" (+{more / costs[0]:.1%})" if more and costs[0] else ""
        labels.append(f"{_tick(cost)} in all{share}")
    labels[0] = f"cheapest: {labels[0]}"

    ax = charts.axes(ax, "Each policy at its best", height=2.6)
    bars = ax.barh(range(len(names)), extra, 0.6, xerr=errors, color=charts.MAKE, error_kw={"elinewidth": 1})
    ax.bar_label(bars, labels, padding=5, fontsize=9)
    charts.label_rows(ax, list(names))
    with_room_for_labels = 1.3 * float((extra + errors).max())
    ax.set(xlabel="Cost a day above the cheapest policy", xlim=(0, with_room_for_labels or 1.0))
    ax.xaxis.set_major_formatter(_tick)
    ax.locator_params(axis="x", nbins=6)
    return ax


def _shade_breakdowns(ax: Axes, days: Floats, down: Floats) -> None:
    """Lay a layer for each of some rising numbers of facilities down, so that the shade deepens with the trouble."""
    if not down.any():
        return
    style: dict[str, Any] = {
        "facecolor": charts.MUTED,
        "alpha": 0.25 if down.max() <= 2 else 0.12,
        "linewidth": 0,
        "antialiased": False,
    }
    for level in np.unique(np.linspace(1, down.max(), SHADES).round()):
        shaded = down[:-1] >= level
        spans = list(zip(days[:-1][shaded], np.diff(days)[shaded], strict=True))
        name = "Facilities down" if level == 1 else None
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), zorder=0, label=name, **style)


def _nines(service: Floats | float) -> Floats:
    """Place 90% at 1, 99% at 2, and so on; 100% is drawn at 6."""
    out_of_stock = np.maximum(1 - np.asarray(service), 1e-6)
    return np.asarray(-np.log10(out_of_stock))


def _tick(value: float, position: float | None = None) -> str:
    return format_number(round(value) if abs(value) >= 1000 else round(value, 9))
