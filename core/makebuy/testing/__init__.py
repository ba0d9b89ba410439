"""Conformance checks for solvers and models.

One generator of checks serves a plain function and pytest::

    check_conformance(MySolver, work_limit={"iterations": 5})

    @parametrize_with_checks(MY_MODEL)
    def test_conformance(check):
        check()
"""

from makebuy.testing._checks import Check, check_conformance, conformance_checks, parametrize_with_checks
from makebuy.testing._evidence import ConformanceError

__all__ = ["Check", "ConformanceError", "check_conformance", "conformance_checks", "parametrize_with_checks"]
