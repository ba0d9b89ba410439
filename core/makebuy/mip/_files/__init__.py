"""A program as an MPS or LP file, in the dialect that the most solvers read."""

from collections.abc import Callable, Iterator

from makebuy.mip._files.assembly import Assembled, assemble
from makebuy.mip._files.lp import lp_lines
from makebuy.mip._files.mps import mps_lines

WRITERS: dict[str, Callable[[Assembled, str], Iterator[str]]] = {".mps": mps_lines, ".lp": lp_lines}

__all__ = ["WRITERS", "assemble"]
