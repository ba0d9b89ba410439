"""Charts of a hedging result. Each returns None if the result has nothing for it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from makebuy import InputError, Problem, Result, charts, format_number
from makebuy.numerics import Floats
from makebuy_hedging.plant.policy import GENERAL, RESPONSES, SYMBOLS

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


def pareto_chart(
    problem: Problem, result: Result, ax: Axes | None = None, *, response: str = "cost", screening: bool = False
) -> Axes | None:
    """Draw the standardised effects in one of ``rsm``'s designs, the largest first, against the limit of significance.

    Args:
        problem: A ``hedging`` problem.
        result: Its result.
        ax: The axes to draw on; by default, those of a new figure.
        response: ``cost``, ``brand_service`` or ``generic_service``.
        screening: Whether to draw the general policy's screening design, and not the chosen policy's last design.

    Returns:
        The axes, or None if the result has no such design.

    Raises:
        InputError: The response is none of those.
    """
    if response not in RESPONSES:
        raise InputError(f"unknown response {response!r}; expected one of {', '.join(RESPONSES)}")
    if "anova" not in result.details or not result.plan:
        return None
    from scipy.special import stdtrit

    anova = result.details["anova"]
    policy, design = (GENERAL, "screening") if screening else (result.plan["policy"][0]["policy"], "three-level")
    rows = anova.take((anova["policy"] == policy) & (anova["design"] == design) & (anova["response"] == response))
    if not len(rows):
        return None
    (freedom,) = rows["freedom"][rows["term"] == "residual"]
    limit = float(stdtrit(freedom, 0.975))
    terms = rows.take(~np.isnan(rows["f_ratio"]))
    terms = terms.take(np.argsort(-terms["f_ratio"], kind="stable"))
    effects = np.sqrt(terms["f_ratio"])

    title = f"Effects on {response.replace('_', ' ')}: {policy} policy, {design} design"
    ax = charts.axes(ax, title, height=1.4 + 0.25 * len(terms))
    bars = ax.barh(range(len(terms)), effects, 0.6, color=np.where(effects > limit, charts.MAKE, charts.MUTED).tolist())
    ax.bar_label(bars, [f"{effect:,.1f}" if effect > limit else "" for effect in effects], padding=3, fontsize=9)
    ax.axvline(limit, color=charts.ALERT, linewidth=1, label="Significant at 5%")
    charts.label_rows(ax, [_in_symbols(term) for term in terms["term"]])
    ax.set(xlabel="Standardised effect", xlim=(0, 1.12 * max(limit, float(effects.max()))))
    charts.legend(ax)
    return ax


def _in_symbols(term: str) -> str:
    return " × ".join(SYMBOLS[factor] for factor in term.split(" × "))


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
