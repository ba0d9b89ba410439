"""The public header repeats what the built-in kernels use, and the two must not drift apart."""

import re
from pathlib import Path

import makebuy_ext
from makebuy.kernels import HEADER

EXT = Path(makebuy_ext.__file__).parent
# The header's names for the same things.
OWN_NAMES = {"Stream": "uint64_t", "stream": "state", "makebuy_flag_is_set": "makebuy_stopped"}


def definitions(path):
    """Map each top-level cdef's name to its words, without comments and one-line docstrings."""
    code = re.sub(r'#.*|""".+"""', "", path.read_text())
    code = re.sub(r"\w+", lambda word: OWN_NAMES.get(word[0], word[0]), code)
    blocks = re.findall(r"^cdef .*\n(?: .*\n|\n)*", code, re.MULTILINE)
    return {re.search(r"(\w+)\(", block)[1]: block.split() for block in blocks}


def test_the_header_has_the_code_of_the_built_in_kernels():
    built_in = definitions(EXT / "rng.pxd") | definitions(EXT / "stop.pxd")
    public = definitions(HEADER)
    assert set(built_in) == {"random_bits", "random_unit", "random_below", "makebuy_stopped"}
    assert {name: public[name] for name in built_in} == built_in
