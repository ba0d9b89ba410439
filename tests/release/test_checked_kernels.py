from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import makebuy
import makebuy_ext
from tests.kernels import CHECKED, ROOT, remove_orphans


def test_the_tests_import_this_checkout_and_its_checked_kernels():
    assert Path(makebuy.__file__).is_relative_to(ROOT / "core")
    assert Path(makebuy_ext.__file__).is_relative_to(CHECKED)


def test_a_module_whose_source_was_deleted_is_removed(tmp_path):
    compiled = EXTENSION_SUFFIXES[0]
    files = {"sources": ["kept.pyx", "kept.py"], "built": [f"kept{compiled}", f"gone{compiled}", "kept.py", "gone.py"]}
    for tree, names in files.items():
        (tmp_path / tree / "makebuy_ext").mkdir(parents=True)
        for name in names:
            (tmp_path / tree / "makebuy_ext" / name).touch()
    remove_orphans(tmp_path / "built", tmp_path / "sources")
    assert {path.name for path in (tmp_path / "built/makebuy_ext").iterdir()} == {f"kept{compiled}", "kept.py"}
