"""Builds the Cython kernels. MAKEBUY_CHECKED=1 compiles bounds checks in, as the tests do."""

import compileall
import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("MAKEBUY_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/fast"
# Fused multiply-adds would make a seeded run differ from one processor to the next.
FLAGS = ["-O1" if CHECKED else "-O3", "-g0", "-ffp-contract=off"]
# Cython's memoryview support, compiled once and not into every kernel, where it would be most of the build.
SHARED = "makebuy_ext._cython"


class BuildKernels(build_ext):  # type: ignore[misc]
    """Compiles the kernels that changed since the last build."""

    def finalize_options(self) -> None:
        super().finalize_options()
        # An editable install would otherwise build in a new temporary folder, and so compile every kernel each time.
        if self.editable_mode or self.inplace:
            self.build_lib = f"{BUILD}/kernels"
            self.build_temp = f"{BUILD}/objects"

    def run(self) -> None:
        super().run()
        # pip byte-compiles only what it copies. Where Python may not cache, as in many containers, an editable install
        # would otherwise compile the whole package at each start.
        for folder in ("core", "plugins", "ext") if self.editable_mode else ():
            compileall.compile_dir(folder, quiet=2)


sources = {".".join(path.relative_to("ext").with_suffix("").parts): path for path in sorted(Path("ext").rglob("*.pyx"))}
sources[SHARED] = Path(BUILD, "_cython.c")
Path(BUILD).mkdir(parents=True, exist_ok=True)

setup(
    ext_modules=cythonize(
        [Extension(name, [path.as_posix()], extra_compile_args=FLAGS) for name, path in sources.items()],
        build_dir=f"{BUILD}/c",
        include_path=["ext"],
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    cmdclass={"build_ext": BuildKernels},
    options={"build": {"build_base": BUILD}, "build_ext": {"parallel": os.cpu_count()}},
)
