"""What the benchmark programs share: their command line, and the marked places in docs/ that they rewrite."""

import argparse
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


@dataclass(frozen=True)
class Setup:
    data: Path
    """The folder of public benchmark sets."""
    stores: Path
    """The folder for campaign stores, so that a stopped benchmark resumes."""
    quick: bool
    """A trial on a few small cases, printed and not published."""


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(name: str, markdown: str) -> None:
    """Replace what stands between ``<!-- figures: NAME -->`` and the next ``<!-- end -->`` in docs/."""
    place = re.compile(rf"(<!-- figures: {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in DOCS.rglob("*.md"):
        text, found = place.subn(lambda match: f"{match[1]}{markdown}\n{match[2]}", page.read_text("utf-8"))
        if found:
            page.write_text(text, "utf-8")
            return
    raise SystemExit(f"no page in docs/ has a place for the figures {name!r}")


def main(figures: Mapping[str, Callable[[Setup], str]]) -> None:
    """Measure and publish the figures named on the command line, or all of them."""
    parser = argparse.ArgumentParser()
    parser.add_argument("names", nargs="*", metavar="FIGURES", help=f"any of {', '.join(figures)}")
    parser.add_argument("--data", type=Path, default=Path("data"), help="the folder of public benchmark sets")
    parser.add_argument("--stores", type=Path, default=Path("runs"), help="the folder for campaign stores")
    parser.add_argument("--quick", action="store_true", help="try a few small cases and publish nothing")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in figures]:
        parser.error(f"unknown figures: {', '.join(unknown)}")
    arguments.stores.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or figures:
        markdown = figures[name](Setup(arguments.data, arguments.stores, arguments.quick))
        print(f"## {name}\n\n{markdown}\n", flush=True)
        if not arguments.quick:
            publish(name, markdown)
