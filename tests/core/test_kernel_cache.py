"""Real Numba, in processes with a cache folder of their own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import write

pytestmark = pytest.mark.slow

KERNEL = """
from beatpath.pipeline.core.numeric.jit import budget, kernel

budget.steps = 0

def shifted(x):
    return x + 0x1122334455667788

shifted.__module__ = "beatpath.small"  # so that compiling it is announced
shifted = kernel(shifted)
"""
CALL = """
import sys, small
sys.modules["beatpath.small"] = small
assert small.shifted(1) == 0x1122334455667789
print("loaded" if small.shifted.compiled.stats.cache_hits else "compiled")
"""
NO_ROOM = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({0}, {0}))"
CONSTANT = (0x1122334455667788).to_bytes(8, sys.byteorder)

DAMAGE = {
    "emptied": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "garbled": lambda content: content[::-1],
    "still a pickle": lambda content: content.replace(CONSTANT, bytes(8)),
}


def call(before=""):
    """Call the kernel in a new process. Returns whether it was compiled or loaded, and what went to stderr."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(Path("cache").resolve())}
    done = subprocess.run([sys.executable, "-Bc", before + CALL], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


def damage(suffix, how):
    (path,) = Path("cache").rglob(f"*.{suffix}")
    content = path.read_bytes()
    if DAMAGE[how](content) == content:
        pytest.skip("this processor's code does not hold the constant in one piece")
    path.write_bytes(DAMAGE[how](content))


@pytest.fixture(autouse=True)
def _small_kernel(_in_empty_folder):
    write("small.py", KERNEL)


@pytest.mark.parametrize(
    ("suffix", "how"), [("nbi", "emptied"), ("nbi", "garbled"), ("nbc", "truncated"), ("nbc", "still a pickle")]
)
def test_a_damaged_file_is_rebuilt_silently(suffix, how):
    assert "Compiling" in call()[1]
    damage(suffix, how)
    assert call() == ("compiled", "")
    assert call() == ("loaded", "")


@pytest.mark.skipif(os.name == "nt", reason="needs resource limits")
@pytest.mark.parametrize(("suffix", "how"), [("nbi", "truncated"), ("nbc", "emptied")])
def test_a_damaged_file_that_cannot_be_replaced_is_passed_over(suffix, how):
    call()
    damage(suffix, how)
    assert call(NO_ROOM.format(0)) == ("compiled", "")


@pytest.mark.skipif(os.name == "nt", reason="needs resource limits")
def test_a_half_saved_kernel_is_not_given_the_code_of_another_signature():
    call("import sys, small; sys.modules['beatpath.small'] = small; small.shifted(0.5)")
    (index,) = Path("cache").rglob("*.nbi")
    index.write_bytes(b"")
    call(NO_ROOM.format(2000))  # room for the index, but not for the code
    assert call()[0] == "compiled"


def test_without_the_internals_numbas_own_cache_is_used():
    renamed = """
import inspect
from numba.core import caching
exec(inspect.getsource(caching.IndexDataCacheFile).replace("_load_data", "_renamed"), vars(caching))
"""
    assert [call(renamed)[0] for _ in range(2)] == ["compiled", "loaded"]


CALLER = """
from beatpath.pipeline.core.numeric.jit import budget, kernel
from other import STEP, doubled

budget.steps = 0

@kernel
def answer(x):
    return doubled(x) + STEP
"""
OTHER = """
from beatpath.pipeline.core.numeric.jit import kernel
from constants import STEP

@kernel
def doubled(x):
    return {factor} * x
"""


def test_a_kernel_follows_changes_in_the_other_files_that_it_uses():
    def answer(factor, step):
        write("other.py", OTHER.format(factor=factor))
        write("constants.py", f"STEP = {step}")
        return call("import caller; print(caller.answer(10), len(caller.answer.compiled.stats.cache_hits))")[0].split()[
            :2
        ]

    write("caller.py", CALLER)
    assert [answer(2, 1), answer(2, 1), answer(3, 1), answer(3, 5)] == [
        ["21", "0"],
        ["21", "1"],
        ["31", "0"],
        ["35", "0"],
    ]
