"""What the benchmark programs share: their command line, wording, and the marked places in docs/ that they rewrite."""

import argparse
import re
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"


@dataclass(frozen=True)
class Setup:
    """What the command line tells every benchmark."""

    data: Path
    """The folder of public benchmark sets."""
    stores: Path
    """The folder for campaign stores."""
    quick: bool
    """A trial on a few small cases, printed and not published."""


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def duration(seconds: float) -> str:
    """Write a time with three digits, in milliseconds or seconds."""
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def publish(name: str, markdown: str) -> None:
    """Replace what stands between ``<!-- figures: NAME -->`` and the next ``<!-- end -->`` in docs/."""
    place = re.compile(rf"(<!-- figures: {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in DOCS.rglob("*.md"):
        text, found = place.subn(lambda match: f"{match[1]}{markdown}\n{match[2]}", page.read_text("utf-8"))
        if found:
            page.write_text(text, "utf-8")
            return
    raise SystemExit(f"no page in docs/ has a place for the figures {name!r}")


def command_line(description: str | None = None) -> argparse.ArgumentParser:
    """Make a parser for the arguments that every benchmark program takes."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=Path, default=Path("data"), help="the folder of public benchmark sets")
    parser.add_argument("--stores", type=Path, help="keep the runs in this folder, and resume from those already there")
    parser.add_argument("--quick", action="store_true", help="try a few small cases and publish nothing")
    return parser


def main(figures: Mapping[str, Callable[[Setup], str]]) -> None:
    """Measure and publish the figures named on the command line, or all of them. One that fails stops no other."""
    parser = command_line()
    parser.add_argument("names", nargs="*", metavar="FIGURES", help=f"any of {', '.join(figures)}")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in figures]:
        parser.error(f"unknown figures: {', '.join(unknown)}")
    # A store does not know which code made its runs, so only a fresh one is sure to measure the present code.
    with tempfile.TemporaryDirectory() as fresh:
        setup = Setup(arguments.data, arguments.stores or Path(fresh), arguments.quick)
        setup.stores.mkdir(parents=True, exist_ok=True)
        failed = [name for name in arguments.names or figures if not _measure(name, figures[name], setup)]
    if failed:
        raise SystemExit(f"not measured: {', '.join(failed)}")


def _measure(name: str, figure: Callable[[Setup], str], setup: Setup) -> bool:
    began = time.monotonic()
    try:
        markdown = figure(setup)
        print(f"## {name} ({time.monotonic() - began:.0f} s)\n\n{markdown}\n", flush=True)
        if not setup.quick:
            publish(name, markdown)
    except SystemExit as refusal:
        print(f"{name}: {refusal}", file=sys.stderr)
    except Exception:
        traceback.print_exc()
    else:
        return True
    return False
