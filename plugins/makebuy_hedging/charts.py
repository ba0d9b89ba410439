"""Charts of a hedging result. Each returns None if the result has nothing for it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from makebuy import Problem, Result, charts, format_number

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = {"brand": charts.MAKE, "generic": charts.BUY}
SHADES = 5


def stock_over_time(problem: Problem, result: Result, ax: Axes | None = None) -> Axes | None:
    """Both stocks over a stretch of simulated days, with their thresholds and the breakdowns."""
    if "stock" not in result.details:
        return None
    trace, policy = result.details["stock"], result.plan["policy"][0]
    days, down = trace["day"], trace["facilities_down"]
    ax = charts.axes(ax, "Stock over a simulated stretch")
    for product in problem.tables["products"]:
        kind = product["kind"]
        ax.plot(
            days, trace[f"{kind}_stock"], color=COLOURS[kind], linewidth=1.4, label=charts.label(product["product"])
        )
        ax.axhline(policy[f"{kind}_threshold"], color=COLOURS[kind], linewidth=0.6, linestyle=":")
    if policy["order_quantity"]:
        ax.axhline(policy["reorder_point"], color=charts.BUY, linewidth=0.8, linestyle="--", label="Reorder point")
    # Layers for rising numbers of facilities down, so that the shade deepens with the trouble.
    for level in np.unique(np.linspace(1, down.max(), SHADES).round()) if down.any() else ():
        spans = [(day, end - day) for day, end, count in zip(days, days[1:], down, strict=False) if count >= level]
        name = "Facilities down" if level == 1 else None
        shade: dict[str, Any] = {
            "facecolor": charts.MUTED,
            "alpha": 0.25 if down.max() <= 2 else 0.12,
            "linewidth": 0,
            "antialiased": False,
        }
        ax.broken_barh(spans, (0, 1), transform=ax.get_xaxis_transform(), zorder=0, label=name, **shade)
    ax.axhline(0, color="black", linewidth=0.8, zorder=1, label="Out of stock below")
    ax.set(xlabel="Day", ylabel="Units in stock")
    ax.margins(x=0)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(_tick)
    charts.legend(ax)
    return ax


def cost_against_service(problem: Problem, result: Result, ax: Axes | None = None) -> Axes | None:
    """What each service level would cost under the chosen kind of policy."""
    if "curve" not in result.details or result.objective is None:
        return None
    curve = result.details["curve"]
    ax = charts.axes(ax, "What each service level costs")

    def position(level: np.ndarray | float) -> np.ndarray:
        """Equal steps divide the time out of stock by the same factor."""
        return np.asarray(-np.log10(np.maximum(1 - np.asarray(level), 1e-6)))

    name = f"Best {curve['policy'][0]} policy"
    ax.plot(position(curve["service_level"]), curve["cost"], marker=".", color=charts.MAKE, label=name)
    ax.plot(position(problem.settings["service_level"]), result.objective, "o", color=charts.ALERT, label="This plan")
    levels = sorted({0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, *curve["service_level"][[0, -1]].tolist()})
    ax.set_xticks(position(np.array(levels)), [f"{100 * level:.6g}%" for level in levels])
    ax.set(xlabel="Share of time that each product must be in stock", ylabel="Cost a day")
    ax.yaxis.set_major_formatter(_tick)
    ax.grid(axis="y", alpha=0.3)
    charts.legend(ax)
    return ax


def policy_comparison(problem: Problem, result: Result, ax: Axes | None = None) -> Axes | None:
    """What each optimised policy costs beyond the cheapest, with the 95% interval of that difference."""
    if "differences" not in result.details:
        return None
    names, costs = result.details["comparison"]["policy"], result.details["comparison"]["cost"]
    differences = result.details["differences"]
    differences = differences.take(differences["against"] == names[0])
    extra, errors = np.r_[0, differences["extra_cost"]], np.r_[0, differences["high"] - differences["extra_cost"]]
    ax = charts.axes(ax, "Each policy at its best", height=2.6)
    bars = ax.barh(range(len(names)), extra, 0.6, xerr=errors, color=charts.MAKE, error_kw={"elinewidth": 1})
    labels = [
        f"{_tick(cost)} in all" + (f" (+{more / costs[0]:.1%})" if more and costs[0] else "")
        for cost, more in zip(costs, extra, strict=True)
    ]
    ax.bar_label(bars, [f"cheapest: {labels[0]}", *labels[1:]], padding=5, fontsize=9)
    charts.label_rows(ax, list(names))
    ax.set(xlabel="Cost a day above the cheapest policy", xlim=(0, 1.3 * float((extra + errors).max()) or 1.0))
    ax.xaxis.set_major_formatter(_tick)
    ax.locator_params(axis="x", nbins=6)
    return ax


def _tick(value: float, position: float | None = None) -> str:
    return format_number(round(value) if abs(value) >= 1000 else round(value, 9))
