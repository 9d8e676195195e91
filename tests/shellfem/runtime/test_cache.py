"""Kernels in a package of their own, which is imported anew as a new process would."""

import importlib
import os
import subprocess
import sys

import numba
import pytest
from llvmlite import ir

from shellfem.runtime.fingerprint import fingerprint
from shellfem.runtime.jit import kernel

SOURCES = {
    "__init__": "",
    "unrelated": "VALUE = 1",
    "constants": """
from typing import NamedTuple
import numpy as np
IMPORTED = 1
ATTRIBUTE = 10
TABLE = np.array([0, 100])
UNUSED = 0
class Pair(NamedTuple):
    a: int; b: int
""",
    "helpers": """
from numba.extending import intrinsic, overload
from shellfem.runtime.jit import inlined
from toy import constants
from toy.constants import IMPORTED, TABLE

@intrinsic
def generated(_, x):
    return x(x), lambda context, *_: context.get_constant(x, 1000)

def chosen(x): ...

@overload(chosen)
def _(x):
    return lambda x: 10000

@inlined
def helper(x):  # a comment
    return x + IMPORTED + constants.ATTRIBUTE + TABLE[1] + generated(x) + chosen(x)
""",
    "kernels": """
from shellfem.runtime.jit import kernel
from toy import unrelated
from toy.constants import Pair
from toy.helpers import helper

@kernel
def total(pair):
    return helper(pair.a)

def scaling(factor):
    @kernel
    def scaled(x):
        return factor * x
    return scaled
""",
}


class Package:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, text in SOURCES.items():
            (folder / f"{name}.py").write_text(text)

    def edit(self, name, old, new):
        path = self.folder / f"{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def forget(self):
        for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
            del sys.modules[name]

    def load(self):
        self.forget()
        return importlib.import_module("toy.kernels")

    def run(self, kernels=None):
        """The kernel's answer, and whether its code came from the disk."""
        kernels = kernels or self.load()
        return kernels.total(kernels.Pair(a=0, b=5)), bool(kernels.total.stats.cache_hits)

    def entries(self):
        return list(self.folder.rglob("*.nbc"))


@pytest.fixture
def toy(tmp_path, monkeypatch):
    package = Package(tmp_path / "toy")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python misses edits within a second
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    yield package
    package.forget()


def test_a_change_to_anything_that_a_kernel_uses_is_noticed(toy):
    assert toy.run() == (11111, False)
    for *edit, answer in [
        ("constants", "IMPORTED = 1", "IMPORTED = 2", 11112),
        ("constants", "ATTRIBUTE = 10", "ATTRIBUTE = 20", 11122),
        ("constants", "[0, 100]", "[0, 200]", 11222),
        ("helpers", "(x, 1000)", "(x, 2000)", 12222),
        ("helpers", "x: 10000", "x: 20000", 22222),
        ("helpers", "x + IMPORTED", "x - IMPORTED", 22218),
        ("constants", "a: int; b: int", "b: int; a: int", 22218),
    ]:
        toy.edit(*edit)
        assert toy.run() == (answer, False), edit
    assert len(toy.entries()) == 1


def test_other_changes_cost_no_compilation(toy):
    toy.run()
    toy.edit("unrelated", "1", "2")
    toy.edit("constants", "UNUSED = 0", "UNUSED = 1")
    toy.edit("helpers", "# a comment", "# another,\n    # and longer")
    toy.edit("kernels", "@kernel\ndef total", "\n\n@kernel\ndef total")
    assert toy.run() == (11111, True)


def test_using_an_llvm_type_does_not_change_its_fingerprint():
    kind = ir.VectorType(ir.DoubleType(), 8)
    before = fingerprint(kind)
    assert str(kind) == "<8 x double>"
    assert fingerprint(kind) == before != fingerprint(ir.VectorType(ir.DoubleType(), 4))


def test_old_code_in_a_running_process_is_not_stored_as_the_new(toy):
    running = toy.load()
    toy.edit("helpers", "x + IMPORTED", "x - IMPORTED")
    assert toy.run(running) == (11111, False)
    assert toy.run() == (11109, False)


def test_each_closure_has_its_own_code(toy):
    for stored in (False, True):
        double, triple = map(toy.load().scaling, (2, 3))
        assert (double(1), triple(1)) == (2, 3)
        assert bool(double.stats.cache_hits) == bool(triple.stats.cache_hits) == stored


def test_a_kernel_that_takes_a_kernel_follows_it(toy):
    toy.edit("kernels", "def scaling", "@kernel\ndef apply(f, x):\n    return f(x)\ndef scaling")
    kernels = toy.load()
    assert [kernels.apply(kernels.scaling(factor), 1) for factor in (2, 3)] == [2, 3]
    assert not [path for path in toy.entries() if "apply" in path.name]


def test_a_truncated_file_is_replaced(toy):
    toy.run()
    (entry,) = toy.entries()
    entry.write_bytes(entry.read_bytes()[:1000])
    assert [toy.run(), toy.run()] == [(11111, False), (11111, True)]


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME is Linux's")
@pytest.mark.parametrize("writable", [True, False])
def test_an_install_that_cannot_be_written(toy, tmp_path, monkeypatch, writable):
    """A file stands where a folder would go, since permissions do not bind an administrator."""
    (toy.folder / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if writable else home.touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    assert [toy.run(), toy.run()] == [(11111, False), (11111, writable)]


def test_a_kernel_without_a_source_file():
    assert kernel(eval("lambda x: x + 1"))(1) == 2


def test_processes_fill_a_chosen_folder_at_once(toy, tmp_path, monkeypatch):
    """Each starts with another signature, and has its own seed for hashes."""
    folder = tmp_path / "chosen"
    settings = {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_CACHE_DIR": str(folder)}
    code = "from toy.kernels import *; print(sum(total(Pair(*p)) for p in {}))"
    pairs = [(0, 5), (0, 0.5)]
    workers = [
        subprocess.Popen(
            [sys.executable, "-c", code.format(order)],
            cwd=tmp_path,
            env=os.environ | settings | {"PYTHONHASHSEED": str(seed)},
            stdout=subprocess.PIPE,
        )
        for seed, order in enumerate([pairs, pairs[::-1]])
    ]
    assert [int(worker.communicate()[0]) for worker in workers] == [22222, 22222]
    assert [path.suffix for path in folder.rglob("*.*")] == [".nbc", ".nbc"]
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder))
    assert toy.run() == (11111, True)
    assert not toy.entries()
