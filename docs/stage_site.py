"""Copies the pages, which are written to be read in the repository, to where `make docs` builds a site of them."""

import posixpath
import re
import shutil
from pathlib import Path

import tomli_w

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
STAGE = ROOT / "build" / "docs"
OUTSIDE = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}
"""The pages at the top of the repository, and their places in the site."""
FIRST = ("index.md", "tutorial.md", "web.md", "files.md")
FOLDERS = {"Models": "models", "Solvers": "solvers", "Measured results": "benchmarks"}
LAST = ("architecture.md", "contributing.md", "glossary.md", "reference.md")
LINK = re.compile(r"\[([^\]]*)\]\((?!https?:|#)([^)#]+)(#[^)]*)?\)")


def stage() -> None:
    """Write the pages and Zensical's settings."""
    shutil.rmtree(STAGE, ignore_errors=True)
    shutil.copytree(DOCS, STAGE / "pages", ignore=shutil.ignore_patterns("*.py", "__pycache__"))
    sources = [*OUTSIDE, *(page.relative_to(ROOT).as_posix() for page in DOCS.rglob("*.md"))]
    for source in sources:
        (STAGE / "pages" / _place(source)).write_text(_relinked(source), "utf-8")
    project = {
        "site_name": "makebuy",
        "docs_dir": "pages",
        "site_dir": "site",
        "nav": _navigation(),
        "theme": {"font": False, "features": ["content.code.copy", "navigation.sections", "navigation.footer"]},
    }
    (STAGE / "zensical.toml").write_text(tomli_w.dumps({"project": project}), "utf-8")


def _place(source: str) -> str:
    return OUTSIDE.get(source, source.removeprefix("docs/"))


def _relinked(source: str) -> str:
    """Turn a page's links into links within the site. One to a source file keeps only its text."""
    folder_in_site = posixpath.dirname(_place(source)) or "."

    def relink(link: re.Match[str]) -> str:
        text, path, anchor = link.groups("")
        target = posixpath.normpath(posixpath.join(posixpath.dirname(source), path))
        is_in_site = target in OUTSIDE or target.startswith("docs/")
        if not is_in_site and (ROOT / target).exists():
            return text
        return f"[{text}]({posixpath.relpath(_place(target), folder_in_site)}{anchor})"

    markdown = (ROOT / source).read_text("utf-8")
    return LINK.sub(relink, markdown).replace('src="docs/', 'src="')


def _navigation() -> list[object]:
    """List every page, so that a new one needs no entry."""
    folders = []
    for title, folder in FOLDERS.items():
        pages = sorted((DOCS / folder).glob("*.md"), key=lambda page: (page.name != "index.md", page.name))
        folders.append({title: [f"{folder}/{page.name}" for page in pages]})
    others = sorted(page.name for page in DOCS.glob("*.md") if page.name not in (*FIRST, *LAST))
    return [*FIRST, *folders, *others, *LAST]


if __name__ == "__main__":
    stage()
