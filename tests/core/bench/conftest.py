import pytest

import makebuy


@pytest.fixture(autouse=True)
def few_plugins(monkeypatch):
    """These tests start scores of processes, which need not each import every model."""
    makebuy.models()  # This process keeps them all.
    monkeypatch.setenv("MAKEBUY_PLUGINS", "due-dates,search")
