"""No edit may leave a stale kernel or result in use, and no change in numba may stop a run."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from macsim import fingerprint
from macsim.fingerprint import ABOVE_KERNELS, ABOVE_RESULTS, PACKAGE


def python(code):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=PACKAGE.parent, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize(
    ("layer", "left_out"), [("engine", ABOVE_KERNELS), ("studies", ABOVE_RESULTS)]
)
def test_it_covers_all_that_a_layer_imports(layer, left_out):
    loaded = python(f"""
import importlib, pkgutil, sys, macsim.{layer} as layer
for found in pkgutil.walk_packages(layer.__path__, "macsim.{layer}."):
    importlib.import_module(found.name)
ours = [each.__file__ for name, each in sys.modules.items() if name.startswith("macsim")]
print(*ours, sep="\\n")
""")
    files = {Path(line).relative_to(PACKAGE) for line in loaded.splitlines()}
    assert Path("limits.py") in files
    assert files <= set(fingerprint.sources(left_out))


@pytest.mark.parametrize(
    ("file", "changes"), [("limits.py", True), ("new/file.py", True), ("ui/state.py", False)]
)
def test_an_edit_below_the_engine_changes_it(file, changes, tmp_path, monkeypatch):
    before = fingerprint.fingerprint(ABOVE_KERNELS, ["numba"])
    monkeypatch.setattr(fingerprint, "PACKAGE", shutil.copytree(PACKAGE, tmp_path / "macsim"))
    edited = fingerprint.PACKAGE / file
    edited.parent.mkdir(exist_ok=True)
    edited.write_text("STEPS = 3")
    assert (fingerprint.fingerprint(ABOVE_KERNELS, ["numba"]) != before) == changes


def test_kernels_run_without_numbas_private_parts():
    cost = python("""
import numba.core.caching, numba.core.cpu
numba.njit(lambda: 0)()  # So that numba has imported all that it needs itself.
del numba.core.caching.FunctionCache
numba.core.cpu.CPUTargetOptions = object
from macsim.engine import jit
assert jit._known(_nrt=False) == {}
double = jit.inlined(lambda x: 2 * x)
print(jit.lean_kernel(lambda x: double(x) + 1)(20))
""")
    assert cost == "41\n"
