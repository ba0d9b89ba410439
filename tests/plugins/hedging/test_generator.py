import pytest

import makebuy
from tests.plugins.hedging.plants import case


def test_the_example_is_the_published_plant():
    example, published = makebuy.example("hedging"), case("published")
    assert example.settings == published.settings
    assert (example.lifetimes, example.repairs) == (published.lifetimes, published.repairs)
    assert example.mean_deficit == published.mean_deficit


def test_a_seed_decides_the_plant():
    digests = [makebuy.generate("hedging", seed=seed).digest for seed in (1, 1, 2)]
    assert digests[0] == digests[1] != digests[2]


@pytest.mark.parametrize("facilities", [1, 20, 1000])
def test_plants_have_the_size_and_load_asked_for(facilities):
    problem = makebuy.generate("hedging", {"facilities": facilities, "brand_load": 0.7, "availability": 0.9})
    assert len(problem.tables["facilities"]) == facilities
    assert problem.availability == pytest.approx(0.9, abs=0.04)
    assert problem.brand.demand / problem.mean_capacity("brand") == pytest.approx(0.7, abs=0.002)
    assert len(problem.policies) == 4


@pytest.mark.parametrize("kind", ["brand", "generic"])
def test_a_plant_may_have_one_product(kind):
    assert makebuy.generate("hedging", {"products": kind}).tables["products"]["kind"].tolist() == [kind]
