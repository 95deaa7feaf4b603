"""The cache of Verilator's runtime, with a makefile and a compiler that stand in for the real."""

import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from hermitian import HermitianCode
from hermitian_hdl import Design
from hermitian_regress import plain_bench, verilator_runtime
from hermitian_tools.tools import ToolError

pytestmark = pytest.mark.slow

MAKEFILE = """
sim: verilated.o verilated_vpi.o
	cat $^ > $@
%.o: ../sources/%.cpp Makefile
	$(abspath ../cc) -I$(CURDIR) $(OPT) -c -o $@ $<
"""
COMPILER = """#!/bin/sh
[ "$1" = -v ] && exec cat ../version
for word; do target=$source; source=$word; done
cat $source > $target
"""
BOTH = 2


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Builds in a new folder, checks the program, and returns how many objects were compiled."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    Path("sources").mkdir()
    texts = {"sources/verilated.cpp": "one", "sources/verilated_vpi.cpp": "two"}
    for name, text in (texts | {"sources/verilated.h": "", "version": "1", "cc": COMPILER}).items():
        Path(name).write_text(text)
    Path("cc").chmod(0o755)

    def run(*options):
        objects = Path(tempfile.mkdtemp(dir=tmp_path)).resolve()
        (objects / "Makefile").write_text(MAKEFILE)
        verilator_runtime.make(["make", *options], objects, tmp_path / "sources", objects, {})
        assert (objects / "sim").read_text() == "".join(Path(name).read_text() for name in texts)
        return (objects / "make.log").read_text().count(" -c ")

    return run


def entries():
    return sorted(Path("cache/hermitian/verilator").iterdir())


def test_it_is_compiled_again_only_if_something_changed(build):
    assert [build(), build(), build("OPT=-O2"), build("OPT=-O2"), build()] == [BOTH, 0, BOTH, 0, 0]
    for changed in ("version", "sources/verilated.h", "sources/verilated.cpp"):
        Path(changed).write_text("new")
        assert [build(), build()] == [BOTH, 0]


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[:-1],
        lambda own, other: own[:-1] + b"?",
        lambda own, other: other,
    ],
    ids=["empty", "cut", "changed", "another"],
)
def test_a_damaged_entry_is_replaced(build, damage):
    build()
    own, other = entries()
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    assert [build(), build()] == [1, 0]


def test_it_builds_with_no_place_for_a_cache(build, monkeypatch):
    Path("cache").write_text("a file is in the way")
    assert [build(), build()] == [BOTH, BOTH]
    monkeypatch.delenv("XDG_CACHE_HOME")
    monkeypatch.setattr("os.path.expanduser", lambda path: path)  # as with no home folder
    assert build() == BOTH
    assert not Path("~").exists()


def test_builds_at_once_leave_whole_entries(build):
    with ThreadPoolExecutor(4) as pool:
        assert max(pool.map(lambda _: build(), range(4))) == BOTH
    assert (len(entries()), build()) == (BOTH, 0)


def test_a_failed_build_is_reported_and_not_kept(build):
    shutil.rmtree("sources")
    with pytest.raises(ToolError, match=r"make failed: .*No rule"):
        build()
    assert not Path("cache").exists()


@pytest.mark.long
def test_the_real_runtime_is_found_again(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "my cache"))
    design = Design(HermitianCode(2, k=1, n=2), "decoder", "dut")
    (tmp_path / "dut.v").write_text(design.verilog)
    script = plain_bench.script(design, [plain_bench.Frame([0, 0])])
    for is_compiled in (True, False):
        command = plain_bench.build(design, tmp_path, ["dut.v"])
        record = plain_bench.play(design, tmp_path, command, script)
        assert ("verilated.cpp" in (tmp_path / "make.log").read_text()) == is_compiled
        assert record.stretches[0].tolist() == [[0, 1, 0]]
