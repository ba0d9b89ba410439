import pytest

import makebuy


@pytest.fixture
def load_text(tmp_path):
    """Load a CSV text, with work beginning on Monday 2 March 2026 if it has a date."""

    def load(text, **hints):
        (tmp_path / "book.csv").write_text(text, encoding="utf-8")
        if "2026-" in text:
            hints.setdefault("settings", {"start": "2026-03-02"})
        return makebuy.load(tmp_path / "book.csv", **hints)

    return load


@pytest.fixture
def load_folder(tmp_path):
    """Load a folder with a CSV text for each table."""

    def load(texts, **hints):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return makebuy.load(tmp_path, **hints)

    return load
