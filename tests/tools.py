"""Programs that some tests need and a fresh machine may lack."""

import os

import pytest


def required(found, what):
    """Skip the test without it; in CI, which installs everything, fail."""
    if not found:
        (pytest.fail if os.environ.get("MAKEBUY_NO_SKIPS") else pytest.skip)(f"{what} is not installed")
    return found
