"""Builds the Cython kernels. MAKEBUY_CHECKED=1 compiles bounds checks in, as the tests do."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("MAKEBUY_CHECKED") == "1"
# Fused multiply-adds would make a seeded run differ from one processor to the next.
FLAGS = ["-O1" if CHECKED else "-O3", "-g0", "-ffp-contract=off"]

setup(
    ext_modules=cythonize(
        [
            Extension(
                ".".join(source.relative_to("ext").with_suffix("").parts),
                [source.as_posix()],
                extra_compile_args=FLAGS,
            )
            for source in sorted(Path("ext").rglob("*.pyx"))
        ],
        build_dir="build/c-checked" if CHECKED else "build/c",
        include_path=["ext"],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
