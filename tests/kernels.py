"""Keeps a copy of `makebuy_ext` with bounds checks compiled in, and makes the tests import it and this checkout."""

import filecmp
import os
import shutil
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = ROOT / "ext"
CHECKED = ROOT / "build" / "checked" / "kernels"
FINGERPRINT = CHECKED.with_suffix(".fingerprint")
COPIED_SUFFIXES = (".py", ".pyi", ".pxd", ".typed")
# setup.py generates this module, so it has no source file.
SHARED_MODULE = "_cython"


def use_checked_kernels():
    """Bring the checked copy up to date, and put it first on the path of this process and its children."""
    for tree in (SOURCES, CHECKED):
        remove_orphans(tree, SOURCES)
    copy_plain_files()
    compile_changed_kernels()
    folders = [str(CHECKED), str(ROOT / "core"), str(ROOT / "plugins")]
    sys.path[:0] = folders
    inherited = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join(dict.fromkeys(filter(None, folders + inherited)))


def remove_orphans(tree, sources):
    """Delete each module in the tree whose source is gone, so that no test can import it."""
    for path in list(tree.glob("makebuy_ext/**/*.*")):
        source = sources / path.relative_to(tree)
        if path.name.endswith(tuple(EXTENSION_SUFFIXES)):
            module = path.name.partition(".")[0]
            if module != SHARED_MODULE and not source.with_name(f"{module}.pyx").exists():
                path.unlink()
        elif path.suffix in COPIED_SUFFIXES and not source.exists():
            path.unlink()


def copy_plain_files():
    for source in SOURCES.glob("makebuy_ext/**/*.*"):
        copy = CHECKED / source.relative_to(SOURCES)
        if source.suffix in COPIED_SUFFIXES and not (copy.exists() and filecmp.cmp(source, copy)):
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(source, copy)


def compile_changed_kernels():
    """Run the build, which compiles only what changed, unless no Cython source was touched since the last one."""
    sources = sorted([ROOT / "setup.py", *SOURCES.rglob("*.pyx"), *SOURCES.rglob("*.pxd")])
    fingerprint = repr([sys.version, *((str(path.relative_to(ROOT)), path.stat().st_mtime_ns) for path in sources)])
    if FINGERPRINT.exists() and FINGERPRINT.read_text() == fingerprint:
        return
    command = [sys.executable, "setup.py", "build_ext", "--build-lib", CHECKED]
    environment = os.environ | {"MAKEBUY_CHECKED": "1"}
    build = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    if build.returncode != 0:
        raise SystemExit(f"The kernels did not compile:\n{build.stderr}")
    FINGERPRINT.write_text(fingerprint)
