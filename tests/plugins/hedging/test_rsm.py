import numpy as np
import pytest
from scipy import stats

import makebuy
from makebuy_hedging import pareto_chart
from makebuy_hedging.solvers.response_surfaces.designs import screening_design, three_level_design
from makebuy_hedging.solvers.response_surfaces.surfaces import constrained_minimum, fit
from tests.plugins.hedging.plants import case, paper_plant

DESIGN = three_level_design(3)


def noisy(values, noise=0.01, replications=5):
    """Each replication is shifted as a whole, as common random numbers shift it."""
    rng = np.random.default_rng(1)
    return values + rng.normal(0, 3, (replications, 1)) + rng.normal(0, noise, (replications, len(values)))


def test_the_designs_are_the_papers():
    assert 3 * len(screening_design(5)) == 105
    assert 5 * len(three_level_design(2)) == 45
    assert 5 * len(DESIGN) == 135


def test_the_anova_is_that_of_least_squares_with_a_term_left_out():
    x, y, z = DESIGN.T
    responses = noisy(2 * x - y * z + 0.4 * y**2 + 0.1 * z, noise=0.5)
    surface = fit(DESIGN, responses)
    terms = {source.term: source for source in surface.anova if isinstance(source.term, tuple)}

    def unexplained(kept):
        columns = [np.tile(DESIGN[:, term].prod(axis=1), 5) for term in kept]
        blocks = np.repeat(np.eye(5), len(DESIGN), axis=0)
        return np.linalg.lstsq(np.column_stack([*columns, blocks]), responses.ravel())[1][0]

    residual, freedom = unexplained(terms), 135 - 5 - 9
    for term, source in terms.items():
        explained = unexplained(terms.keys() - {term}) - residual
        assert source.sum_of_squares == pytest.approx(explained)
        assert source.p_value == pytest.approx(stats.f.sf(explained / (residual / freedom), 1, freedom))
    assert sum(source.sum_of_squares for source in surface.anova) == pytest.approx(responses.var() * 135)
    significant = [term for term, source in terms.items() if source.p_value < 0.05]
    assert surface.r_squared == pytest.approx(1 - unexplained(significant) / unexplained([]))


def test_coefficients_come_back_in_the_factors_own_units():
    centre, half_range = np.array([100.0, 20.0, 5.0]), np.array([50.0, 10.0, 1.0])
    a, b, _ = (centre + DESIGN * half_range).T
    values = 7 + 3 * a - 2 * b + 0.5 * a * b + 0.25 * b**2
    surface = fit(DESIGN, np.array([values, values]))
    assert surface.significant_factors() == {0, 1}
    expected = {(): 7, (0,): 3, (1,): -2, (0, 1): 0.5, (1, 1): 0.25}
    assert surface.coefficients(centre, half_range) == pytest.approx(expected)


def test_the_constrained_optimum_of_known_surfaces():
    x, y, z = DESIGN.T
    cost, service = (fit(DESIGN, np.array([v, v])) for v in (x**2 + y**2 + (z - 3) ** 2, 0.9 + 0.05 * (x + y)))
    assert constrained_minimum(cost, [service], 0.95, DESIGN) == pytest.approx([0.5, 0.5, 1], abs=1e-3)
    assert constrained_minimum(cost, [service], 1.5, DESIGN)[:2] == pytest.approx([1, 1])


def test_it_comes_close_to_the_default_solver_and_shows_its_statistics():
    problem = case("published", policy="regular")
    paper, default = (makebuy.solve(problem, name, time_limit=None, threads=1) for name in ("rsm", "quantile"))
    assert default.objective - default.metrics["cost_half_width"] < paper.objective < 1.005 * default.objective
    assert paper.details["factors"]["factor"].tolist() == ["brand_threshold", "generic_threshold", "regular_rate"]
    assert paper.details["fit"]["adjusted_r_squared"].min() > 0.9
    effects = {(row["response"], row["term"]) for row in paper.details["anova"] if (row["p_value"] or 0) < 0.05}
    assert ("generic_service", "regular_rate") in effects
    brand = [row["term"] for row in paper.details["coefficients"] if row["response"] == "brand_service"]
    assert set(brand) <= {"constant", "brand_threshold", "brand_threshold × brand_threshold"}


def test_it_screens_the_general_policy_and_repeats_itself_at_any_thread_count():
    problem, options = paper_plant(horizon=1500), {"iterations": 2, "replications": 2}
    one, two = (makebuy.solve(problem, "rsm", options=options, time_limit=None, threads=count) for count in (1, 2))
    assert one.status == "feasible"
    assert (one.plan, one.objective) == (two.plan, two.objective)
    assert len(one.details["comparison"]) == 4
    screened = [row["policy"] for row in one.details["factors"] if row["design"] == "screening"]
    assert screened == ["general"] * 5
    assert len(pareto_chart(problem, one, screening=True).patches) == 5 + 10


@pytest.mark.parametrize(
    "changes", [{"only": "brand"}, {"products": {"demand": 0}}, {"facilities": {"time_to_repair": "constant(0)"}}]
)
def test_plants_with_little_to_vary_get_a_plan(changes):
    problem = paper_plant(horizon=1000, policy="regular", **changes)
    assert makebuy.solve(problem, "rsm", time_limit=None, threads=1).status == "feasible"


def on_levels(levels, policy="failure-triggered", horizon=1000):
    problem = paper_plant(policy=policy, horizon=horizon)
    return problem, makebuy.solve(problem, "rsm", options={"levels": levels}, time_limit=None, threads=1)


def test_the_papers_levels_give_its_surface_and_its_pareto_chart():
    problem, result = on_levels("Z1=2000:18000 generic_threshold=17000:30000", horizon=600_000)
    levels = [(row["low"], row["centre"], row["high"]) for row in result.details["factors"]]
    assert levels == [(2000, 10_000, 18_000), (17_000, 23_500, 30_000)]
    brand = [row["coefficient"] for row in result.details["coefficients"] if row["response"] == "brand_service"]
    assert brand == pytest.approx([0.960052, 4.30682e-6, -1.19771e-10], rel=0.1)

    ax = pareto_chart(problem, result, response="brand_service")
    (line,) = ax.lines
    assert line.get_xdata()[0] == pytest.approx(stats.t.ppf(0.975, 45 - 5 - 5))
    bars = zip(ax.get_yticklabels(), ax.patches, strict=True)
    assert [label.get_text() for label, bar in bars if bar.get_width() > line.get_xdata()[0]] == ["Z1", "Z1 × Z1"]
    assert pareto_chart(problem, result, screening=True) is None


def test_levels_beyond_a_policys_limits_are_cut_with_a_note():
    _, result = on_levels("U=2000:9000", "regular")
    assert any("regular_rate were cut to 2,000 to 2,540" in note for note in result.notes)


@pytest.mark.parametrize(
    ("levels", "words"),
    [("Z1=5", "FACTOR=LOW:HIGH"), ("U=1:2", "not among"), ("Z1=9:2", "low level below"), ("Z1=1:2 z1=1:3", "twice")],
)
def test_bad_levels_are_refused(levels, words):
    with pytest.raises(makebuy.InputError, match=words):
        on_levels(levels)
