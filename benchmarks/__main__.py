"""Runs every benchmark program in turn. Each takes these arguments too, and the names of single figures."""

import subprocess
import sys
import time

from benchmarks.figures import ROOT, command_line

PROGRAMS = ("harness", "web", "hedging", "network", "batches", "scheduling", "shop")
"""`shop` takes longer than the others together, so it comes last."""


def main() -> None:
    """Run each program as a process of its own, and name those that failed."""
    arguments = command_line(__doc__).parse_args()
    passed = ["--data", str(arguments.data.absolute()), *(["--quick"] if arguments.quick else [])]
    if arguments.stores:
        passed += ["--stores", str(arguments.stores.absolute())]
    failed = []
    for program in PROGRAMS:
        began = time.monotonic()
        status = subprocess.call([sys.executable, "-m", f"benchmarks.{program}", *passed], cwd=ROOT)
        print(
            f"benchmarks.{program} {'failed after' if status else 'took'} {time.monotonic() - began:.0f} s\n",
            flush=True,
        )
        failed += [program] if status else []
    if failed:
        raise SystemExit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
