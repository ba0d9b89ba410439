"""The MIPs of `mip` and of the default solver keep to the solve's threads and gap."""

import pytest

import makebuy
from makebuy.mip._child import Child
from tests.plugins.network.instances import case


@pytest.fixture(scope="module")
def small():
    return makebuy.generate("network", {"outsourcers": 2, "subcontractors": 1, "days": 12}, seed=2)


def test_mip_gets_the_threads(monkeypatch):
    asked, acquire = [], Child.acquire
    monkeypatch.setattr(Child, "acquire", lambda backend, threads: asked.append(threads) or acquire(backend, threads))
    makebuy.solve(case("tiny"), "mip", threads=2)
    assert set(asked) == {2}


@pytest.mark.parametrize("backend", ["highs", "cbc"])
def test_mip_stops_within_the_gap_and_before_the_proof(backend, small):
    result = makebuy.solve(small, "mip", options={"backend": backend}, gap=0.05, threads=1, time_limit=None)
    assert 0 < result.gap <= 0.05
    assert result.stopped == "gap"


def test_the_default_solvers_mip_gets_the_gap(small, monkeypatch):
    gaps, solve = [], makebuy.mip.Session.solve

    def spy(session, **limits):
        if limits.get("nodes"):
            gaps.append(limits.get("gap"))
        return solve(session, **limits)

    monkeypatch.setattr(makebuy.mip.Session, "solve", spy)
    assert makebuy.solve(small, gap=1e-5, time_limit=None).gap <= 1e-5
    assert gaps
    assert 0 not in gaps
